-- The serial form of differential corrections (M.823): finding its messages among the bits, and checking parity.

local facts, values = require("facts"), require("values")
local rtcm, slice, LOST = facts.rtcm, values.slice, string.char(facts.lost)

local function sum(bits)
    if values.has_lost(bits) then return LOST end
    return string.char(select(2, bits:gsub("\1", "")) % 2)
end

--- A bit for each parity bit of a word, set where it is wrong.
local function parity_errors(data, before, sent)
    local errors = {}
    for place, terms in ipairs(rtcm.parity_sums) do
        local bits = sent:sub(place, place) .. before:sub(terms[1] + 1, terms[1] + 1)
        for _, index in ipairs(terms[2]) do bits = bits .. data:sub(index, index) end
        errors[place] = sum(bits)
    end
    return table.concat(errors)
end

--- Up to `count` whole words, after the two bits that ended the word before them.
local function words_at(bits, start, before, count)
    local found, last = { start = start, stop = start, before = before, data = "", errors = "" }, before
    while found.stop + rtcm.word_bits <= math.min(#bits, start + count * rtcm.word_bits) do
        local word = slice(bits, found.stop, found.stop + rtcm.word_bits)
        local data = word:sub(1, rtcm.data_bits):gsub(".", function(bit) return sum(bit .. last:sub(2)) end)
        found.errors = found.errors .. parity_errors(data, last, word:sub(rtcm.data_bits + 1))
        found.data, found.stop, last = found.data .. data, found.stop + rtcm.word_bits, word:sub(-2)
    end
    found.wrong = select(2, found.errors:gsub("\1", ""))
    return found
end

--- The bits before a message that was cut from a stream are gone, but its preamble and parity give them away.
local function header_at(bits, start)
    local opening = values.number_of(slice(bits, start, start + 8), 2)
    local inverted = opening == rtcm.preamble and "\0" or opening == 255 - rtcm.preamble and "\1"
    if not inverted or start + rtcm.header_words * rtcm.word_bits > #bits then return nil end
    local one = words_at(bits, start, "\0" .. inverted, rtcm.header_words)
    local other = words_at(bits, start, "\1" .. inverted, rtcm.header_words)
    return other.wrong < one.wrong and other or one
end

local function sound_header_from(bits, due)
    for start = due, #bits - 1 do
        local header = header_at(bits, start)
        if header and values.highest(header.errors) == 0 then return header end
    end
end

--- A message may start at any bit. One with a faulty header is believed only where a message is due.
local function next_message(bits, due)
    local sound = sound_header_from(bits, due)
    local room = sound and slice(bits, 0, sound.start) or bits
    local doubtful = header_at(room, due)
    local header = doubtful or sound
    if not header then return nil end
    local following = values.number_of(slice(header.data, 40, 45), 2) or 0
    return words_at(doubtful and room or bits, header.start, header.before, rtcm.header_words + following)
end

--- The symbol that each bit of `before .. data .. errors` came from.
local function spans_of(message)
    return function(place)
        local bit, width, skipped = math.max(place - #message.before, 0), rtcm.data_bits, 0
        if bit >= #message.data then
            bit, width, skipped = bit - #message.data, rtcm.word_bits - rtcm.data_bits, rtcm.data_bits
        end
        bit = message.start + math.floor(bit / width) * rtcm.word_bits + skipped + bit % width
        return math.floor(bit / rtcm.byte_bits), math.floor(bit / rtcm.byte_bits) + 1
    end
end

local SerialMessages = require("words").define("SerialMessages")

function SerialMessages:skip(cursor, start, stop)
    if start >= stop then return end
    local function span(place) return place, place + 1 end
    self.between:parse(cursor:inner(slice(cursor.units, start, stop), cursor.radix, start, span))
end

function SerialMessages:parse(cursor)
    local origin, done, stray = cursor.position, cursor.position, nil
    local bits = cursor:take(cursor:remaining()):gsub(".", function(unit)
        local symbol = unit:byte()
        stray = stray or symbol < rtcm.byte_mark and symbol
        if symbol < rtcm.byte_mark or unit == LOST then return LOST:rep(rtcm.byte_bits) end
        return values.units_of(symbol, 2, rtcm.byte_bits):reverse()
    end)
    local message = next_message(bits, 0)
    while message do
        self:skip(cursor, done, origin + math.floor(message.start / rtcm.byte_bits))
        self.message:parse(cursor:inner(message.before .. message.data .. message.errors, 2, origin, spans_of(message)))
        done = origin + math.ceil(message.stop / rtcm.byte_bits)
        message = next_message(bits, message.stop)
    end
    self:skip(cursor, done, cursor.stop)
    if stray then
        local trace, found = cursor.trace, "The corrections hold symbol %d; expected only 64 to 127."
        trace:report(facts.rules.rtcm_framing, found:format(stray), trace.siblings[#trace.siblings])
    end
end
