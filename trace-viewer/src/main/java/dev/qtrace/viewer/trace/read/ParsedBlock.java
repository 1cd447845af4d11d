package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.fields.JsonScanner;
import dev.qtrace.viewer.trace.fields.Line;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The records in a block of lines. */
final class ParsedBlock {
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

    private final Path file;
    private final byte[] block;
    /** The same bytes, for {@code indexOf}, which looks at many at once. */
    private final String text;

    private final Line line;

    private int nextReturn = -1;
    private int nextFeed = -1;

    // The result, which no longer changes once a factory has returned it.
    final List<Tail.Entry> entries = new ArrayList<>();

    /** The line ends in the block. */
    int lines;

    int damaged;

    /** The index of the first damaged line, if there is one. */
    int firstDamaged;

    /** Whether the block ends in the first part of a line, which is not counted as damaged. */
    boolean endsInFragment;

    private ParsedBlock(Path file, byte[] block) {
        this.file = file;
        this.block = block;
        this.text = new String(block, StandardCharsets.ISO_8859_1);
        this.line = new Line(file);
    }

    static ParsedBlock of(Path file, byte[] block) {
        ParsedBlock parsed = new ParsedBlock(file, block);
        for (int start = 0; start < block.length; ) {
            start = parsed.parseLine(start);
        }
        return parsed;
    }

    /** Returns where the next line starts. */
    private int parseLine(int start) {
        int end = lineEnd(start);
        try {
            if (start < end && JsonScanner.scan(file, block, afterByteOrderMark(start), end, line)) {
                TraceRecord record = TraceRecord.from(line);
                if (record != null) {
                    entries.add(new Tail.Entry(record, block, start, end));
                }
            }
        } catch (Line.Damaged e) {
            endsInFragment = end == block.length;
            if (!endsInFragment && damaged++ == 0) {
                firstDamaged = lines;
            }
        }
        if (end == block.length) {
            return end;
        }
        lines++;
        return end + (block[end] == '\r' && end + 1 < block.length && block[end + 1] == '\n' ? 2 : 1);
    }

    private int lineEnd(int from) {
        nextReturn = nextReturn >= from ? nextReturn : next('\r', from);
        nextFeed = nextFeed >= from ? nextFeed : next('\n', from);
        return Math.min(nextReturn, nextFeed);
    }

    private int next(char wanted, int from) {
        int index = text.indexOf(wanted, from);
        return index < 0 ? block.length : index;
    }

    private int afterByteOrderMark(int start) {
        int after = Math.min(block.length, start + BYTE_ORDER_MARK.length);
        return Arrays.equals(block, start, after, BYTE_ORDER_MARK, 0, BYTE_ORDER_MARK.length) ? after : start;
    }
}
