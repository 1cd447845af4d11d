package dev.qtrace.viewer.trace;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The records in a block of lines.
 *
 * @param lines the line ends in the block
 * @param firstDamaged the index of the first damaged line, if there is one
 * @param endsInFragment whether the block ends in the first part of a line, which is not counted as damaged
 */
record ParsedBlock(List<TraceRecord> records, int lines, int damaged, int firstDamaged, boolean endsInFragment) {
    private static final int DEEPEST = 64;
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
            .build();

    static ParsedBlock of(Path file, byte[] block) {
        ParsedBlock whole = inOnePass(file, block);
        return whole != null ? whole : lineByLine(file, block);
    }

    /** One parser for the block is quicker than one for each line, but cannot go on after damage. */
    private static @Nullable ParsedBlock inOnePass(Path file, byte[] block) {
        List<TraceRecord> records = new ArrayList<>(block.length / 64);
        Line line = new Line(file);
        try (JsonParser parser = JSON.createParser(block)) {
            int previousLine = 0;
            while (parser.nextToken() == JsonToken.START_OBJECT) {
                int startLine = parser.currentLocation().getLineNr();
                TraceRecord record = line.read(parser);
                if (startLine == previousLine || parser.currentLocation().getLineNr() != startLine) {
                    return null;
                }
                previousLine = startLine;
                if (record != null) {
                    records.add(record);
                }
            }
            int lines = parser.currentLocation().getLineNr() - 1;
            return parser.hasCurrentToken() ? null : new ParsedBlock(records, lines, 0, 0, false);
        } catch (IOException | Line.Damaged e) {
            return null;
        }
    }

    private static ParsedBlock lineByLine(Path file, byte[] block) {
        List<TraceRecord> records = new ArrayList<>();
        Line line = new Line(file);
        int lines = 0;
        int damaged = 0;
        int firstDamaged = 0;
        for (int start = 0; start < block.length; lines++) {
            int end = lineEnd(block, start);
            boolean sound = parseLine(file, line, block, start, end, records);
            if (end == block.length) {
                return new ParsedBlock(records, lines, damaged, firstDamaged, !sound);
            }
            if (!sound && damaged++ == 0) {
                firstDamaged = lines;
            }
            start = end + (block[end] == '\r' && end + 1 < block.length && block[end + 1] == '\n' ? 2 : 1);
        }
        return new ParsedBlock(records, lines, damaged, firstDamaged, false);
    }

    /** The block's first line that is not blank, parsed alone; null if all are blank. */
    static @Nullable ParsedBlock firstLineOf(Path file, byte[] block) {
        int start = afterByteOrderMark(block, 0, block.length);
        while (start < block.length && Character.isWhitespace(block[start])) {
            start++;
        }
        return start == block.length ? null : lineByLine(file, Arrays.copyOfRange(block, start, lineEnd(block, start)));
    }

    private static int lineEnd(byte[] block, int start) {
        int end = start;
        while (end < block.length && !Blocks.isLineEnd(block[end])) {
            end++;
        }
        return end;
    }

    private static int afterByteOrderMark(byte[] block, int start, int end) {
        int after = start + BYTE_ORDER_MARK.length;
        return after <= end && Arrays.equals(block, start, after, BYTE_ORDER_MARK, 0, BYTE_ORDER_MARK.length)
                ? after
                : start;
    }

    /** Returns false if the line is damaged. */
    private static boolean parseLine(
            Path file, Line line, byte[] block, int start, int end, List<TraceRecord> records) {
        int text = afterByteOrderMark(block, start, end);
        try (JsonParser parser = JSON.createParser(block, text, end - text)) {
            try {
                if (parser.nextToken() != JsonToken.START_OBJECT) {
                    return !parser.skipChildren().hasCurrentToken();
                }
                TraceRecord record = line.read(parser);
                if (parser.nextToken() != null) {
                    return false;
                }
                if (record != null) {
                    records.add(record);
                }
                return true;
            } finally {
                refuseDeepNesting(file, parser);
            }
        } catch (IOException | Line.Damaged e) {
            return false;
        }
    }

    private static void refuseDeepNesting(Path file, JsonParser parser) {
        if (parser.getParsingContext().getNestingDepth() > DEEPEST) {
            throw new InputException(
                    file + " is not a qtrace trace: it has JSON nested more than " + DEEPEST + " deep");
        }
    }
}
