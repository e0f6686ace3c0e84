-- Numbers, units and text, alike in Lua 5.2, 5.3 and 5.4. Units are the bytes of a string, and offsets count from 0.

local facts = require("facts")

local values = {}

function values.slice(units, start, stop)
    return units:sub(start + 1, stop)
end

function values.has(list, wanted)
    for place, member in ipairs(list) do
        if member == wanted then return place end
    end
end

--- Whichever of two values comes later in `order`. Either may be nil.
function values.worse(order, one, other)
    return (values.has(order, other) or 0) > (values.has(order, one) or 0) and other or one
end

function values.within(number, runs)
    for _, run in ipairs(runs) do
        if number >= run.first and number <= run.last then return true end
    end
    return false
end

function values.has_lost(units)
    return units:find(string.char(facts.lost), 1, true) ~= nil
end

function values.highest(units)
    local highest = 0
    for place = 1, #units do highest = math.max(highest, units:byte(place)) end
    return highest
end

--- Units as one number, or nil when one of them is no digit of that radix.
function values.number_of(units, radix)
    local number = 0.0 -- an integer would wrap round where a float only loses its last digits
    for place = 1, #units do
        local unit = units:byte(place)
        if unit >= radix then return nil end
        number = number * radix + unit
    end
    return number
end

function values.units_of(number, radix, width)
    local units = {}
    for place = width, 1, -1 do
        units[place], number = string.char(number % radix), math.floor(number / radix)
    end
    return table.concat(units)
end

--- Each run of `size` bits as one byte, with zeros to fill the last.
function values.packed(bits, size)
    return ((bits .. ("\0"):rep(-#bits % size)):gsub(("."):rep(size), function(run)
        return string.char(values.number_of(run, 2) or 0)
    end))
end

local NIBBLE_XOR = {}
for pair = 0, 255 do
    local bits, sum = values.units_of(pair, 2, 8), 0
    for place = 1, 4 do sum = 2 * sum + (bits:byte(place) + bits:byte(place + 4)) % 2 end
    NIBBLE_XOR[pair] = sum
end

--- The exclusive or of all the units.
function values.xor(units)
    local high, low = 0, 0
    for place = 1, #units do
        local unit = units:byte(place)
        high, low = NIBBLE_XOR[unit - unit % 16 + high], NIBBLE_XOR[unit % 16 * 16 + low]
    end
    return 16 * high + low
end

function values.rounded(number, decimals)
    return math.floor(number * 10 ^ decimals + 0.5) / 10 ^ decimals
end

-- Wireshark runs in its user's locale, where Lua writes and reads numbers with that locale's decimal mark.

function values.fixed(number, decimals)
    return (("%." .. decimals .. "f"):format(number + 0):gsub(",", ".")) -- adding 0 turns -0 into 0
end

function values.read_number(text)
    return tonumber(text) or tonumber((text:gsub("%.", ",")))
end

function values.digits(number, width)
    return ("%0" .. width .. ".0f"):format(number)
end

function values.with_unit(text, unit)
    return text .. ((unit == nil or unit == "°") and "" or " ") .. (unit or "")
end

--- A value of a field of this kind, as Seashark prints it.
function values.written(value, kind)
    if type(value) ~= "number" then return tostring(value) end
    if value % 1 == 0 then return values.fixed(value, kind == "number" and 1 or 0) end
    return (("%.15g"):format(value):gsub(",", "."))
end

-- How a character of several bytes may begin.
local UTF8_OPENINGS = {
    "^[\194-\223]", "^\224[\160-\191]", "^[\225-\236\238\239]", "^\237[\128-\159]",
    "^\240[\144-\191]", "^[\241-\243]", "^\244[\128-\143]",
}

--- The first capture of the first pattern that matches.
function values.match_any(text, patterns)
    for _, pattern in ipairs(patterns) do
        local found = text:match(pattern)
        if found then return found end
    end
end

--- Bytes as well-formed UTF-8.
function values.decoded(bytes)
    return (bytes:gsub("[\128-\255][\128-\191]*", function(run)
        if not values.match_any(run, UTF8_OPENINGS) then return facts.unreadable:rep(#run) end
        local size = run:byte() < 224 and 2 or run:byte() < 240 and 3 or 4
        return #run < size and facts.unreadable or run:sub(1, size) .. facts.unreadable:rep(#run - size)
    end))
end

--- The UTF-8 of a code point.
function values.character(code)
    if code < 0x80 then return string.char(code) end
    local tail, room, lead = "", 0x40, 0x80
    repeat
        tail, code = string.char(0x80 + code % 64) .. tail, math.floor(code / 64)
        lead, room = lead + room, room / 2
    until code < room
    return string.char(lead + code) .. tail
end

return values
