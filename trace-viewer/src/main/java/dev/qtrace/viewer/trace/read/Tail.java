package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads a trace for as long as it is written, which may be months, from one segment into the next. It goes on past
 * segments that were deleted unread, and stops when a new run takes the file over. One instance reads once.
 */
public final class Tail {
    /** A record and its line, which is {@code bytes} from {@code from} up to {@code to}, without the line's end. */
    @SuppressWarnings("ArrayRecordComponent") // A view of a block that nobody changes; a copy for each line would cost.
    public record Entry(TraceRecord record, byte[] bytes, int from, int to) {
        public byte[] text() {
            return Arrays.copyOfRange(bytes, from, to);
        }
    }

    /** Enough of a file's start to hold the trace's id, compressed or not. */
    private static final int FINGERPRINT = 256;

    private final Segment first;

    private @Nullable Segment next;
    private volatile boolean stopped;
    private boolean givenUp;
    private boolean complete;
    private long damaged;

    public Tail(Trace trace) {
        this.first = trace.segments().get(0);
    }

    /**
     * Hands over each record with its text, and returns at the trace's end, or when it is given up, stopped or replaced.
     * {@code awaitMore} is called with the current file whenever all that is written has been handed over. It should
     * pause, and may give up by returning false.
     */
    public void read(Consumer<Entry> entries, Predicate<Path> awaitMore) {
        Predicate<Path> orStop = file -> {
            if (!awaitMore.test(file)) {
                stop();
            }
            return true;
        };
        read(orStop, segment -> {}, block -> handOver(block, entries), () -> damaged++);
    }

    private void handOver(ParsedBlock block, Consumer<Entry> entries) {
        damaged += block.damaged;
        for (Entry entry : block.entries) {
            if (entry.record() instanceof Header header
                    && !header.traceId().equals(first.header().traceId())) {
                stop();
            }
            if (!stopped) {
                entries.accept(entry);
            }
        }
    }

    /** The same in blocks. When {@code awaitMore} gives up here, what was written during its pause is still read. */
    void read(Predicate<Path> awaitMore, Consumer<Segment> begun, Consumer<ParsedBlock> parsed, Runnable corrupt) {
        for (Segment segment = first; segment != null && !stopped; segment = next) {
            next = null;
            try (Growing file = new Growing(segment, awaitMore);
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
    public void stop() {
        stopped = true;
    }

    public long damagedLines() {
        return damaged;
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
        private final Predicate<Path> awaitMore;
        private final Path successor;
        private final FileChannel channel;
        private @Nullable ByteBuffer fingerprint;
        private boolean listed;

        Growing(Segment segment, Predicate<Path> awaitMore) throws IOException {
            this.awaitMore = awaitMore;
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
