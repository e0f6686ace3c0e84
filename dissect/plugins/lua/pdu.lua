-- Seashark's exported PDUs: a header, items with what the source knew, and the frame's data.

local facts, grammars, json_values = require("facts"), require("declarations"), require("json")
local registry, tree, values = require("registry"), require("tree"), require("values")
local layout = facts.pdu

--- The numbers of a struct by name, and the offset after it. Nothing if it does not end by `stop`.
local function numbers_at(bytes, offset, stop, struct)
    local numbers = {}
    for _, member in ipairs(struct) do
        if offset + member.size > stop then return nil end
        numbers[member.name] = math.floor(values.number_of(values.slice(bytes, offset, offset + member.size), 256))
        offset = offset + member.size
    end
    return numbers, offset
end

local function is_of_kind(value, kind)
    if type(value) == "string" then return kind == "text" or kind == "identity" end
    return math.abs(value) < 2 ^ 63 and (kind == "number" or (kind == "integer" and value % 1 == 0))
end

--- What each kind of item tells of the frame. Each gives its text for the tree, if it is not shown elsewhere.
local ITEMS = {}

function ITEMS.grammar(frame, value)
    frame.grammar = value
    return "Grammar: " .. values.decoded(value)
end

function ITEMS.carrier(frame, value)
    frame.carrier = value
    return "Carrier: " .. values.decoded(value)
end

function ITEMS.carrier_data(frame, value, offset)
    frame.carrier_data, frame.carrier_offset = value, offset
    return ("Carrier's data: %d bytes"):format(#value)
end

function ITEMS.text(_, value)
    return "Logged as: " .. values.decoded(value)
end

function ITEMS.field(frame, value)
    local name, json = value:match("^([^=]*)=(.*)")
    local info, found = facts.fields[name], json_values(json or "")
    for _, each in ipairs(found) do info = info and is_of_kind(each, info.kind) and info end
    if not info then return "Unknown field: " .. values.decoded(value) end
    frame.fields[name] = info.repeated and found or found[1]
end

function ITEMS.finding(frame, value)
    local id, text, milder = value:match("^([^\0]*)\0[^\0]*\0([^\0]*)\0?(.*)")
    if not facts.severities[id] then return "Unknown finding: " .. values.decoded(value) end
    local rule = { id = id, severity = registry.experts[milder] and milder or facts.severities[id] }
    table.insert(frame.findings, { rule = rule, text = values.decoded(text) })
end

--- The frame, or else nil and what stands in the way.
local function frame_in(tvb, branch)
    local bytes = tvb:raw()
    local header, position = numbers_at(bytes, 0, #bytes, layout.header)
    if #bytes > 0 and bytes:byte() > layout.version then
        return nil, ("Its header has version %d: install the plug-in of a newer Seashark."):format(bytes:byte())
    elseif not header or header.header_length < position or header.header_length > #bytes then
        return nil, "The PDU is cut short, or its header is wrong."
    end
    local stop = header.header_length
    local frame = { offset = stop, data = bytes:sub(stop + 1), carrier_data = "", fields = {}, findings = {} }
    frame.length = header.length == layout.no_length and #frame.data or header.length
    frame.integrity = layout.integrities[header.integrity]
    branch:set_len(stop)
    tree.add_text(branch, tvb(0, position), ("Version %d, a frame of %d units"):format(header.version, frame.length))
    while position < stop do
        local item, start = numbers_at(bytes, position, stop, layout.item)
        if not item or start + item.length > stop then return nil, "An item of the PDU runs past the header's end." end
        local read = ITEMS[layout.kinds[item.kind]]
        local text = read and read(frame, values.slice(bytes, start, start + item.length), start)
        if text then tree.add_text(branch, tvb(position, start + item.length - position), text) end
        position = start + item.length
    end
    local grammar = grammars[frame.grammar]
    if grammar and frame.length > #grammar:units_of(frame.data) then
        return nil, "The PDU's length is beyond its data."
    end
    return frame
end

local function dissector_of(protocol)
    return function(tvb, pinfo, root)
        local branch = root:add(registry.root, tvb(0, tvb:len())):set_text("Seashark PDU")
        local frame, problem = frame_in(tvb, branch)
        pinfo.cols.protocol = protocol:upper()
        if not frame then
            branch:add_proto_expert_info(registry.experts.error, problem)
            pinfo.cols.info = problem
        elseif not grammars[frame.grammar] then
            tree.add_text(branch, tvb(frame.offset, #frame.data), "Data, which only Seashark itself dissects")
            pinfo.cols.info = "Seashark PDU"
        else
            local columns = tree.show(frame, tvb, root)
            pinfo.cols.info, pinfo.cols.src, pinfo.cols.dst = columns.info, columns.src or "", columns.dst or ""
        end
        return tvb:len()
    end
end

-- An exported PDU names its dissector, and a Proto's dissector is known by the Proto's name.
for protocol, name in pairs(layout.dissectors) do
    Proto(name, "Seashark PDU (" .. protocol .. ")").dissector = dissector_of(protocol)
end
