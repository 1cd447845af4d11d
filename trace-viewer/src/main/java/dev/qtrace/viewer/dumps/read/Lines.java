package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.trace.read.Decoding;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The lines of a file. A long one comes in pieces, so that little is held at a time. */
final class Lines {
    private static final int PIECE = 1 << 20;
    private static final char NO_BREAK_SPACE = '\u00a0';

    private final Path file;
    private final Reader text;
    private final char[] buffer = new char[PIECE];
    private int position;
    private int filled;
    private long total;
    private long lineLength;
    private boolean whole = true;
    private @Nullable String returned;

    Lines(Path file, InputStream bytes) throws IOException {
        this.file = file;
        this.text = new InputStreamReader(Decoding.toUtf8(bytes), StandardCharsets.UTF_8);
    }

    /** Null at the end. Empty lines are passed over. */
    @Nullable
    String next() throws IOException {
        String line = returned;
        returned = null;
        int length = 0;
        while (line == null) {
            if (position + length == filled && !fill()) {
                return length == 0 ? null : take(length, false);
            }
            char next = buffer[position + length];
            if (next != '\n' && next != '\r') {
                length++;
            } else if (length > 0) {
                line = take(length, true);
            } else {
                position++;
            }
        }
        return line;
    }

    /** Makes {@code rest} the next line. */
    void giveBack(String rest) {
        returned = rest;
        lineLength = rest.length();
    }

    /** Whether the last line had its line break. */
    boolean wasWhole() {
        return whole;
    }

    /** The characters of the last line, with its earlier pieces. */
    long lineLength() {
        return lineLength;
    }

    private String take(int length, boolean ended) {
        lineLength = (whole ? 0 : lineLength) + length;
        whole = ended;
        position += length;
        return new String(buffer, position - length, length).replace(NO_BREAK_SPACE, ' ');
    }

    /** False at the end, and where one line fills the buffer. Damage to a gzip file ends it. */
    private boolean fill() throws IOException {
        filled -= position;
        System.arraycopy(buffer, position, buffer, 0, filled);
        position = 0;
        try {
            int count = Math.max(0, text.read(buffer, filled, PIECE - filled));
            filled += count;
            total += count;
            Limit.TEXT.check(total, file);
            return count > 0;
        } catch (ZipException damaged) {
            return false;
        }
    }
}
