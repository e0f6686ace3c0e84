-- Numeric fields, the decimal fields of DSC, and identities.

local facts, values, words = require("facts"), require("values"), require("words")
local define, within = words.define, values.within

local Number = define("Number", "Field")

function Number:raw_of(units, cursor)
    local raw, limit = values.number_of(units, cursor.radix), cursor.radix ^ #units
    return raw and self.signed and raw >= limit / 2 and raw - limit or raw
end

function Number:scaled(raw)
    local value = raw * self.scale + self.bias
    return self.kind == "integer" and value or values.rounded(value, self.decimals)
end

function Number:quantity(raw)
    return values.with_unit(values.fixed(self:scaled(raw), self.kind == "integer" and 0 or self.decimals), self.unit)
end

function Number:frowned_on_by(raw)
    for _, frowned in ipairs(self.frowned) do
        if within(raw, frowned.runs) then return frowned.rule end
    end
end

function Number:is_illegal(raw)
    return self.legal and not (within(raw, self.legal) or within(raw, self.missing) or self:frowned_on_by(raw))
end

function Number:value_of(raw)
    if within(raw, self.missing) or (not self.keeps_illegal and self:is_illegal(raw)) then return nil end
    return self:scaled(raw)
end

function Number:text_of(raw)
    return self.meanings[raw] or within(raw, self.missing) and "not available" or self:plain_text(raw)
end

function Number:plain_text(raw)
    return self:quantity(raw)
end

function Number:fault_of(raw)
    local rule = self:frowned_on_by(raw)
    if rule then
        return ("%s is %s (%s). %s"):format(self.label, self:quantity(raw), self:text_of(raw), rule.title), rule
    elseif self:is_illegal(raw) then
        return ("%s is %s; expected %s."):format(self.label, self:quantity(raw), self.legal_text)
    end
end

local Code = define("Code", "Number")

function Code:plain_text(raw)
    return "unassigned code " .. values.written(raw)
end

--- A narrow number with methods of its own, whose every answer was written down when this file was made.
local Tabulated = define("Tabulated", "Number")

function Tabulated:value_of(raw) return self.answers[raw].value end
function Tabulated:text_of(raw) return self.answers[raw].text end
function Tabulated:fault_of(raw) return self.answers[raw].found, self.answers[raw].rule end

local TimeOfDay = define("TimeOfDay", "Number")

function TimeOfDay:scaled(raw)
    return values.digits(raw, 2 * self.places):gsub("..", ":%0"):sub(2)
end
TimeOfDay.quantity = TimeOfDay.scaled

function TimeOfDay:is_illegal(raw)
    local time = self:scaled(raw)
    return not within(raw, self.missing) and (tonumber(time:sub(1, 2)) >= self.hours or time:find(":[6-9]"))
end

local Angle = define("Angle", "Number")

function Angle:scaled(raw)
    local degree = 10 ^ self.minute_digits
    return values.rounded(math.floor(raw / degree) + raw % degree / self.steps, self.minute_digits > 5 and 7 or 6)
end

function Angle:is_illegal(raw)
    local degree = 10 ^ self.minute_digits
    return raw % degree >= self.steps or raw > self.limit * degree
end

function Angle:quantity(raw)
    local digits, places = values.digits(raw, self.width), self.width - self.minute_digits
    local minutes = digits:sub(places + 1):gsub("^(..)(.)", "%1.%2")
    return digits:sub(1, places) .. "°" .. minutes .. (minutes == "" and "" or "'")
end

function Angle:read(node, units, cursor)
    Number.read(self, node, units, cursor)
    if node.value == nil or not self.quadrant then return end
    local quadrant = cursor.trace.values[self.quadrant]
    if not facts.quadrants[quadrant] then
        node.value = nil
    elseif values.has(self.negative, quadrant) then
        node.value, node.text = 0 - node.value, node.text .. self.sides:sub(2, 2)
    else
        node.text = node.text .. self.sides:sub(1, 1)
    end
end

--- What its number alone tells of a station.
local function station_of(number)
    local form = facts.unallocated
    for _, candidate in ipairs(facts.forms) do
        if number >= candidate.numbers.first and number <= candidate.numbers.last then
            form = candidate
            break
        end
    end
    local station = { form = form, kind = form.kind }
    for part, place in pairs(form.places) do station[part] = math.floor(number / place[1]) % place[2] end
    station.country = facts.countries[station.mid]
    return station
end

local Identity = define("Identity", "Number")

function Identity:scaled(raw)
    return values.digits(raw, 9)
end
Identity.quantity = Identity.scaled

function Identity:fault_of(raw)
    if within(raw, self.missing) then return nil end
    local station, digits = station_of(raw), self:scaled(raw)
    if station.form == facts.unallocated then
        return ("%s is %s; expected %s."):format(self.label, digits, self.legal_text), facts.rules.identity_form
    elseif station.mid and not station.country then
        local found = "%s %s has the MID %d; expected one that is allotted."
        return found:format(self.label, digits, station.mid), facts.rules.identity_mid
    end
end

function Identity:parse(cursor)
    local node = Number.parse(self, cursor)
    if not (node and node.value) then return end
    local station = station_of(node.raw)
    node.text = ("%s (%s%s)"):format(node.value, station.form.label, station.country and ", " .. station.country or "")
    node.children = {}
    for _, part in ipairs(facts.identity_parts) do
        local value = station[part.name]
        if value ~= nil then
            local child = {
                name = self.name .. "." .. part.name, label = part.label, offset = node.offset, length = node.length,
                text = part.name == "kind" and station.form.label or values.written(value),
                value = value, derived = true,
            }
            table.insert(node.children, child)
            cursor.trace:note(child, self)
        end
    end
end
