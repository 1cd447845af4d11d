package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Reads a trace for as long as it is written, which may be months, and hands over each record with its text. It goes on
 * past segments that were deleted unread, and stops when a new run takes the file over.
 */
public final class Tail {

    /** A record and its line, which is {@code bytes} from {@code from} up to {@code to}, without the line's end. */
    @SuppressWarnings("ArrayRecordComponent") // A view of a block that nobody changes; a copy for each line would cost.
    public record Entry(TraceRecord record, byte[] bytes, int from, int to) {
        public byte[] text() {
            return Arrays.copyOfRange(bytes, from, to);
        }
    }

    private final String traceId;
    private final Consumer<Entry> entries;
    private final Following following;
    private long damaged;

    /**
     * {@code awaitMore} is called with the current file whenever all that is written has been handed over. It should
     * pause, and may give up by returning false.
     */
    public Tail(Trace trace, Consumer<Entry> entries, Predicate<Path> awaitMore) {
        this.traceId = trace.header().traceId();
        this.entries = entries;
        this.following = new Following(trace.segments().get(0), file -> {
            if (!awaitMore.test(file)) {
                stop();
            }
            return true;
        });
    }

    /** Returns at the trace's end, or when it is given up, stopped or replaced. */
    public void read() {
        following.read(segment -> {}, this::handOver, () -> damaged++);
    }

    /** Makes {@link #read} return soon. Any thread may call it. */
    public void stop() {
        following.stop();
    }

    public long damagedLines() {
        return damaged;
    }

    private void handOver(ParsedBlock block) {
        damaged += block.damaged;
        for (Entry entry : block.entries) {
            if (entry.record() instanceof Header header && !header.traceId().equals(traceId)) {
                stop();
            }
            if (!following.isStopped()) {
                entries.accept(entry);
            }
        }
    }
}
