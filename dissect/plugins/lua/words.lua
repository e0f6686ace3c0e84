-- The classes of the vocabulary. Each mirrors the parsing half of the Python class of the same name.

local evaluate = require("expressions").evaluate

local classes = {}

local function define(name, base)
    local class = setmetatable({}, base and classes[base])
    class.__index, classes[name] = class, class
    return class
end

local function new(name, attributes)
    return setmetatable(attributes, classes[name])
end

--- A width is a number, an expression or a Rest.
local function width_at(width, cursor)
    if type(width) == "table" then return width:width(cursor) end
    return math.floor(math.max(evaluate(width, cursor) or 0, 0))
end

return { classes = classes, define = define, new = new, width_at = width_at }
