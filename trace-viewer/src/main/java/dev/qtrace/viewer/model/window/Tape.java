package dev.qtrace.viewer.model.window;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A trace's lines, compressed in memory, since the agent may delete or replace the files at any time. The pieces link
 * only forwards, so whatever lies before the oldest mark that anybody holds is garbage.
 */
final class Tape {
    private static final int PIECE = 128 * 1024;

    /** A place on the tape, and the piece that starts there. */
    static final class Mark {
        private byte[] piece = {};
        private @Nullable Mark next;
    }

    private final ByteArrayOutputStream latest = new ByteArrayOutputStream();
    private Mark end = new Mark();

    void append(byte[] bytes, int from, int to) {
        latest.write(bytes, from, to - from);
        latest.write('\n');
        if (latest.size() >= PIECE) {
            mark();
        }
    }

    /** The place after the last line. */
    Mark mark() {
        if (latest.size() > 0) {
            end.piece = compressLatest();
            end.next = new Mark();
            end = end.next;
            latest.reset();
        }
        return end;
    }

    private byte[] compressLatest() {
        ByteArrayOutputStream piece = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try (OutputStream out = new DeflaterOutputStream(piece, deflater, 8192)) {
            latest.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
        return piece.toByteArray();
    }

    /** The compressed lines from {@code mark} up to now, which keep nothing later alive. */
    List<byte[]> since(Mark mark) {
        mark();
        List<byte[]> pieces = new ArrayList<>();
        for (Mark at = mark; at.next != null; at = at.next) {
            pieces.add(at.piece);
        }
        return pieces;
    }

    /** Takes one line at a time, without its end. */
    interface Listener {
        void accept(byte[] line) throws IOException;
    }

    static void play(List<byte[]> pieces, Listener listener) throws IOException {
        for (byte[] piece : pieces) {
            try (InputStream text = new InflaterInputStream(new ByteArrayInputStream(piece))) {
                for (String line :
                        new String(text.readAllBytes(), ISO_8859_1).lines().toList()) {
                    listener.accept(line.getBytes(ISO_8859_1));
                }
            }
        }
    }
}
