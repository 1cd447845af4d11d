package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Cuts a file into blocks of whole lines, each of which can be parsed without the others. */
final class Blocks implements Closeable {
    static final int LONGEST_LINE = 16 * 1024 * 1024;

    /** Small enough that a block and its records stay in a core's cache. */
    private static final int BLOCK = 128 * 1024;

    private final Path file;
    private final InputStream bytes;
    private byte[] buffer = new byte[BLOCK];
    private int filled;
    private boolean ended;
    private boolean corrupt;
    private boolean afterCarriageReturn;

    Blocks(Path file, InputStream raw) throws IOException {
        this.file = file;
        this.bytes = Decoding.toUtf8(raw);
    }

    /** Returns as soon as there is a whole line. Only the last block can end within a line; after it comes null. */
    byte @Nullable [] next() throws IOException {
        while (!ended) {
            int searched = filled;
            fill();
            for (int index = filled - 1; index >= searched; index--) {
                if (buffer[index] == '\n' || buffer[index] == '\r') {
                    return take(index + 1);
                }
            }
        }
        return filled == 0 ? null : take(filled);
    }

    /** Whether the file ended at compressed data that made no sense. */
    boolean corrupt() {
        return corrupt;
    }

    private void fill() throws IOException {
        if (filled > LONGEST_LINE) {
            throw new InputException(file + " is not a qtrace trace: it has a line of more than 16 MB");
        }
        if (filled == buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.min(2 * filled, LONGEST_LINE + 1));
        }
        try {
            int count = bytes.read(buffer, filled, Math.min(BLOCK, buffer.length - filled));
            ended = count < 0;
            filled += Math.max(0, count);
        } catch (ZipException e) {
            ended = true;
            corrupt = true;
        }
    }

    private byte[] take(int length) {
        // The two halves of a CRLF can fall into different blocks, and still end only one line.
        byte[] block = Arrays.copyOfRange(buffer, afterCarriageReturn && buffer[0] == '\n' ? 1 : 0, length);
        afterCarriageReturn = buffer[length - 1] == '\r';
        filled -= length;
        System.arraycopy(buffer, length, buffer, 0, filled);
        return block;
    }

    @Override
    public void close() throws IOException {
        bytes.close();
    }
}
