-- The words in which NMEA sentences are declared.

local expressions, facts, values, words = require("expressions"), require("facts"), require("values"), require("words")
local define, rules = words.define, facts.rules

local NOT_BLANK = "[^\t-\r\28- ]"

local function quoted(text)
    return text == "" and "empty" or "“" .. text .. "”"
end

define("UpTo").width = function(self, cursor)
    local found = cursor:peek(cursor:remaining()):find(self.stop, self.skip + 1, true)
    return found and found - 1 or cursor:remaining()
end

local Token = define("Token", "Field")

function Token:raw_of(units)
    return values.decoded((units:gsub("^,", "")))
end

function Token:value_of(raw)
    if self.kind == "integer" then return #raw <= 9 and raw:match("^[0-9]+$") and tonumber(raw) or nil end
    if not self.patterns then
        raw = raw:gsub("%^([0-9A-F][0-9A-F])", function(code) return values.character(tonumber(code, 16)) end)
    end
    return raw ~= "" and raw or nil
end

function Token:fault_of(raw)
    if self.patterns and not values.match_any(raw, self.patterns) then
        return self.label .. " is " .. quoted(raw) .. "; expected " .. self.legal_text .. "."
    end
end

--- It also settles the message's integrity: the worst of its sentences.
define("Checksum").parse = function(self, cursor)
    local trace, start = cursor.trace, cursor.position
    local before = values.slice(cursor.units, 0, start)
    local covered = before:sub((before:match("^.*\n()") or 1) + 1)
    local sent = values.decoded(cursor:take(cursor:remaining()):sub(2))
    local node, expected = cursor:node(self, start), ("%02X"):format(values.xor(covered))
    local is_lower, integrity = covered:find("[a-z]") and not covered:find("[A-Z]"), "verified"
    node.raw, node.value = sent, sent
    if not sent:match("^%x%x$") then
        local found = node.length > 0 and quoted("*" .. sent) or "no asterisk"
        integrity, node.text = "unchecked", sent ~= "" and sent or "missing"
        found = "It ends with " .. found .. ", so it is unverified; expected " .. quoted("*" .. expected) .. "."
        trace:report(rules.no_checksum, found, node)
    elseif sent:upper() == expected or (is_lower and tonumber(sent, 16) == values.xor(covered:upper())) then
        node.text = sent .. " (correct)"
        if is_lower or sent ~= sent:upper() then
            trace:report(rules.lower_case, "The checksum or address is in lower case; expected upper case.", node)
        end
    else
        integrity, node.text = "failed", ("%s (should be %s)"):format(sent, expected)
        trace:report(rules.checksum, ("The checksum is %s; expected %s."):format(sent, expected), node)
    end
    trace:add(node, self)
    trace.integrity = values.worse(facts.integrities, trace.integrity, integrity)
end

--- A field of a sentence that spells symbols, by pairs of digits or by letters.
local Spelled = define("Spelled")

function Spelled:symbols_of(text, cursor)
    if text == "" then
        local blank = expressions.evaluate(self.blank, cursor)
        return blank and string.char(blank) or ""
    end
    if self.letters[text:upper()] then return string.char(self.letters[text:upper()]) end
    if self.is_identity and #text == 9 then text = text .. "0" end
    if self.base > 0 and text:match("^1..$") then text = text:sub(2) end
    if text:find("[^0-9]") or not values.has(self.digits, #text) then return "" end
    return (text:gsub("..", function(pair) return string.char(self.base + tonumber(pair)) end))
end

function Spelled:parse(cursor)
    local trace, start = cursor.trace, cursor.position
    local token = cursor:take(self.width:width(cursor))
    local written = values.decoded(token:sub(2))
    local text = written:match(NOT_BLANK .. ".*") or ""
    local lead = #token - #text
    text = text:match("^.*" .. NOT_BLANK) or ""
    local units = self:symbols_of(text, cursor)
    if token == "" then
        trace.values[self.name] = nil
    elseif units ~= "" then
        -- The first symbol takes in the comma, and the last one whatever else is left.
        local inner = cursor:inner(units, self.radix, start, function(place)
            return place == 0 and 0 or lead + 2 * place, place == #units - 1 and #token or lead + 2 * place + 2
        end)
        local count = #trace.siblings
        self.body:parse(inner)
        inner:sweep()
        if text ~= "" and (text ~= written or (not text:find("[^0-9]") and #text % 2 == 1)) then
            local found = self.label .. " is written " .. quoted(written) .. "; expected " .. self.expected .. "."
            trace:report(rules.dsc_form, found, trace.siblings[count + 1])
        end
    else
        local node, rule = cursor:node(self, start), text ~= "" and rules.bad_field or self.needed
        node.raw, node.text = written, text ~= "" and quoted(text) .. " cannot be read" or "not given"
        trace:add(node)
        local found = self.label .. " is " .. quoted(text) .. "; expected " .. self.expected .. "."
        if rule then trace:report(rule, found, node) end
    end
end

define("FieldCount").parse = function(_, cursor)
    local _, count = cursor:peek(cursor:remaining()):gsub(",", "")
    local defined = facts.dsc_sentence.fields
    if count < defined then
        local found = ("It has %d field%s; expected %d."):format(count, count == 1 and "" or "s", defined)
        local rule = count == defined - 1 and rules.dsc_form or rules.field_count
        cursor.trace:report(rule, found, cursor.trace.latest["nmea.formatter"])
    end
end
