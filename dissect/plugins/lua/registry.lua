-- Our protocols, fields and severities, made known to Wireshark.

local facts = require("facts")

local OURS = "seashark"

--- Wireshark refuses a name that is taken, as `lat`, `lon` and `time` are. Such a one goes under our prefix.
local function named(make, name, ...)
    local accepted, made = pcall(make, name, ...)
    return accepted and made or make(OURS .. "." .. name, ...)
end

local function field_of(name, info)
    if info.kind == "time" then
        return ProtoField.absolute_time(name, info.label, base.UTC, nil, nil, info.description)
    elseif info.kind == "number" then
        return ProtoField.double(name, info.label, nil, info.description)
    elseif info.kind ~= "integer" then
        return ProtoField.string(name, info.label, nil, info.description)
    elseif info.names then
        return ProtoField.int32(name, info.label, base.DEC, info.names, nil, info.description)
    end
    return ProtoField.int64(name, info.label, base.DEC, nil, nil, info.description)
end

local root = Proto(OURS, "Seashark")
local registry = { root = root, protocols = {}, fields = {}, experts = {} }

for name, label in pairs(facts.protocols) do registry.protocols[name] = named(Proto, name, label) end
for name, info in pairs(facts.fields) do registry.fields[name] = named(field_of, name, info) end
for severity, level in pairs({ note = "NOTE", warning = "WARN", error = "ERROR" }) do
    local name, label = OURS .. "." .. severity, "Seashark " .. severity
    registry.experts[severity] = ProtoExpert.new(name, label, expert.group.PROTOCOL, expert.severity[level])
end
root.fields, root.experts = registry.fields, registry.experts

return registry
