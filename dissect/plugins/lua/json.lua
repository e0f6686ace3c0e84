-- The little of JSON that the value of a field needs: a string, a number, or a list of those.

local values = require("values")

local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }

--- The character that an escape stands for, and the place after it.
local function escape_at(text, start)
    local high, low, after = text:match("^\\u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)()", start)
    if high then
        return values.character(0x10000 + tonumber(high, 16) % 0x400 * 0x400 + tonumber(low, 16) % 0x400), after
    end
    local code, letter = text:match("^\\u(%x%x%x%x)", start), text:sub(start + 1, start + 1)
    if code then return values.character(tonumber(code, 16)), start + 6 end
    return ESCAPES[letter] or letter, start + 2
end

local function string_at(text, start)
    local parts = {}
    while true do
        local stop = text:find('["\\]', start)
        if not stop then return nil, #text + 1 end
        table.insert(parts, text:sub(start, stop - 1))
        if text:sub(stop, stop) == '"' then return values.decoded(table.concat(parts)), stop + 1 end
        parts[#parts + 1], start = escape_at(text, stop)
    end
end

--- The strings and numbers in the text, in order.
return function(text)
    local found, start = {}, text:find('["0-9-]')
    while start do
        local numeral, after = text:match("^([0-9-][0-9.eE+-]*)()", start)
        if numeral then
            found[#found + 1] = values.read_number(numeral)
        else
            found[#found + 1], after = string_at(text, start + 1)
        end
        start = text:find('["0-9-]', after)
    end
    return found
end
