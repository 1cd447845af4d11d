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
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads a trace for as long as it is written, which may be months, and hands over each record with its text. It goes on
 * past segments that were deleted unread, and stops when a new run takes the file over.
 */
public final class Tail {
    /** Enough of a file's start to hold the trace's id, compressed or not. */
    private static final int FINGERPRINT = 256;

    /** A record and its line, which is {@code bytes} from {@code from} up to {@code to}, without the line's end. */
    @SuppressWarnings("ArrayRecordComponent") // A view of a block that nobody changes; a copy for each line would cost.
    public record Entry(TraceRecord record, byte[] bytes, int from, int to) {
        public byte[] text() {
            return Arrays.copyOfRange(bytes, from, to);
        }
    }

    private final Segment first;
    private final Consumer<Entry> entries;
    private final Predicate<Path> awaitMore;
    private @Nullable Segment next;
    private volatile boolean stopped;
    private boolean complete;
    private long damaged;

    /**
     * {@code awaitMore} is called with the current file whenever all that is written has been handed over. It should
     * pause, and may give up by returning false.
     */
    public Tail(Trace trace, Consumer<Entry> entries, Predicate<Path> awaitMore) {
        this.first = trace.segments().get(0);
        this.entries = entries;
        this.awaitMore = awaitMore;
    }

    /** Returns at the trace's end, or when it is given up, stopped or replaced. */
    public void read() {
        for (Segment segment = first; segment != null && !stopped; segment = next) {
            next = null;
            try (Growing file = new Growing(segment);
                    Blocks blocks = new Blocks(segment.file(), file)) {
                for (byte[] block = blocks.next(); block != null; block = blocks.next()) {
                    handOver(segment.file(), block);
                }
                damaged += blocks.corrupt() ? 1 : 0;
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

    private void handOver(Path file, byte[] block) {
        ParsedBlock parsed = ParsedBlock.of(file, block);
        damaged += parsed.damaged();
        // Otherwise some line gave no record, and only parsing each alone tells which.
        boolean oneEach = parsed.lines() > 0
                && parsed.records().size() == parsed.lines()
                && Blocks.isLineEnd(block[block.length - 1]);
        int index = 0;
        for (int from = 0, to = 0; from < block.length; from = ++to) {
            while (to < block.length && !Blocks.isLineEnd(block[to])) {
                to++;
            }
            if (to > from && oneEach) {
                handOver(new Entry(parsed.records().get(index++), block, from, to));
            } else if (to > from) {
                List<TraceRecord> alone = ParsedBlock.of(file, Arrays.copyOfRange(block, from, to))
                        .records();
                if (!alone.isEmpty()) {
                    handOver(new Entry(alone.get(0), block, from, to));
                }
            }
        }
    }

    private void handOver(Entry entry) {
        if (entry.record() instanceof Header header
                && !header.traceId().equals(first.header().traceId())) {
            stop();
        }
        if (!stopped) {
            complete |= entry.record() instanceof End;
            entries.accept(entry);
        }
    }

    private boolean mayGrow() {
        return next == null && !stopped && !complete;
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
            if (next == null && !awaitMore.test(segment.file())) {
                stop();
            }
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }
    }
}
