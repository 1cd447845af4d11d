package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.End;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads a trace while it is being written, from one segment into the next. It goes on past segments that were deleted
 * unread, and stops when a new run takes the file over.
 */
final class Following {
    /** Enough of a file's start to hold the trace's id, compressed or not. */
    private static final int FINGERPRINT = 256;

    private final Segment first;
    private final Predicate<Path> awaitMore;
    private @Nullable Segment next;
    private volatile boolean stopped;
    private boolean givenUp;
    private boolean complete;

    /**
     * {@code awaitMore} is called with the current file whenever all that is written has been handed over. It should
     * pause, and may give up by returning false. What was written during that pause is still read.
     */
    Following(Segment first, Predicate<Path> awaitMore) {
        this.first = first;
        this.awaitMore = awaitMore;
    }

    /** Returns at the trace's end, or when it is given up, stopped or replaced. */
    void read(Consumer<Segment> begun, Consumer<ParsedBlock> parsed, Runnable corrupt) {
        for (Segment segment = first; segment != null && !stopped; segment = next) {
            next = null;
            try (Growing file = new Growing(segment);
                    Blocks blocks = new Blocks(segment.file(), file)) {
                begun.accept(segment);
                for (byte[] bytes = blocks.next(); bytes != null; bytes = blocks.next()) {
                    ParsedBlock block = ParsedBlock.of(segment.file(), bytes);
                    complete |= block.entries.stream().anyMatch(entry -> entry.record() instanceof End);
                    parsed.accept(block);
                }
                if (blocks.corrupt()) {
                    corrupt.run();
                }
                // Compressed data says itself where it ends, which can be before the next segment exists.
                while (mayGrow()) {
                    file.lookAheadOrWait();
                }
            } catch (NoSuchFileException deletedUnread) {
                next = after(segment);
            } catch (IOException e) {
                throw InputException.cannot("read", segment.file(), e);
            }
        }
    }

    /** Makes {@link #read} return soon. Any thread may call it. */
    void stop() {
        stopped = true;
    }

    boolean isStopped() {
        return stopped;
    }

    private boolean mayGrow() {
        return next == null && !stopped && !givenUp && !complete;
    }

    private @Nullable Segment after(Segment current) {
        return Segment.namedAfter(first.firstName(), current.header().segment()).stream()
                .filter(current::sameTrace)
                .findFirst()
                .orElse(null);
    }

    /** One segment's bytes, which end only when the segment does. */
    private final class Growing extends BulkInputStream {
        private final Segment segment;
        private final Path successor;
        private final FileChannel channel;
        private @Nullable ByteBuffer fingerprint;
        private boolean listed;

        Growing(Segment segment) throws IOException {
            this.segment = segment;
            String name = String.valueOf(first.firstName().getFileName());
            int dot = name.lastIndexOf('.') > 0 ? name.lastIndexOf('.') : name.length();
            this.successor = segment.file()
                    .resolveSibling(name.substring(0, dot) + "."
                            + (segment.header().segment() + 1) + name.substring(dot)
                            + (segment.file().toString().endsWith(".gz") ? ".gz" : ""));
            this.channel = FileChannel.open(segment.file());
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            if (fingerprint == null) {
                fingerprint = start(FINGERPRINT);
            }
            while (!stopped) {
                // The next segment is noticed before this read: this one's last lines may have come just before it.
                boolean last = !mayGrow();
                int count = channel.read(ByteBuffer.wrap(buffer, offset, length));
                if (!start(fingerprint.limit()).equals(fingerprint)) {
                    // The agent of a new run writes into the same file, from its start.
                    stop();
                } else if (count >= 0 || last) {
                    return count;
                } else {
                    lookAheadOrWait();
                }
            }
            return -1;
        }

        private ByteBuffer start(int length) throws IOException {
            ByteBuffer start = ByteBuffer.allocate(length);
            channel.read(start, 0);
            return start.flip();
        }

        /** Lists the folder only when there is a sign of a further segment. They are deleted oldest first. */
        void lookAheadOrWait() {
            if (!listed || Files.exists(successor) || !Files.exists(segment.file())) {
                listed = true;
                next = after(segment);
            }
            givenUp = next == null && !awaitMore.test(segment.file());
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }
    }
}
