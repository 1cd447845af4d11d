package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a trace while it is being written, from one segment into the next. */
final class Following {
    private final Path firstName;
    private final Reading reading;
    private final BooleanSupplier awaitMore;
    private @Nullable Segment next;
    private boolean givenUp;

    Following(Segment first, Reading reading, BooleanSupplier awaitMore) {
        this.firstName = first.firstName();
        this.next = first;
        this.reading = reading;
        this.awaitMore = awaitMore;
    }

    void read() {
        for (Segment segment = next; segment != null; segment = next) {
            next = null;
            try (InputStream raw = growing(segment);
                    Blocks blocks = new Blocks(segment.file(), raw)) {
                reading.begin(segment);
                for (byte[] block = blocks.next(); block != null; block = blocks.next()) {
                    reading.accept(ParsedBlock.of(segment.file(), block));
                }
                if (blocks.corrupt()) {
                    reading.corrupt();
                }
            } catch (IOException e) {
                throw InputException.cannot("read", segment.file(), e);
            }
            // Compressed data says itself where it ends, which can be before the next segment exists.
            while (mayGrow()) {
                lookAheadOrWait(segment);
            }
        }
    }

    private boolean mayGrow() {
        return next == null && !givenUp && !reading.complete();
    }

    private void lookAheadOrWait(Segment current) {
        next = Segment.namedAfter(firstName, current.header().segment()).stream()
                .filter(current::sameTrace)
                .findFirst()
                .orElse(null);
        givenUp = next == null && !awaitMore.getAsBoolean();
    }

    private InputStream growing(Segment segment) throws IOException {
        InputStream file = Files.newInputStream(segment.file());
        return new BulkInputStream() {
            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int count = file.read(buffer, offset, length);
                while (count < 0 && mayGrow()) {
                    lookAheadOrWait(segment);
                    // Also when there is a next segment: this one's last lines may have come just before it.
                    count = file.read(buffer, offset, length);
                }
                return count;
            }

            @Override
            public void close() throws IOException {
                file.close();
            }
        };
    }
}
