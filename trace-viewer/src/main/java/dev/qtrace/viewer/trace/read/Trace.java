package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * A trace on disk, as it was when opened. It can be read any number of times with the same result, even while it
 * grows, and is never held in memory.
 */
public final class Trace {
    private final Path path;
    private final List<Segment> segments;

    /** Of several files for one segment, such as a plain and a compressed one, takes the first. */
    Trace(Path path, Collection<Segment> files) {
        Map<Integer, Segment> byNumber = new TreeMap<>();
        files.forEach(segment -> byNumber.putIfAbsent(segment.header().segment(), segment));
        this.path = path;
        this.segments = List.copyOf(byNumber.values());
    }

    /**
     * Opens {@code x.jsonl} with all of its segments that remain, or a later segment such as {@code x.3.jsonl} alone.
     *
     * @throws InputException if it is not a trace that this version reads
     */
    public static Trace open(Path path) {
        List<Segment> candidates = Segment.namedAfter(path, 0);
        boolean onlyFurther = !Files.exists(path) && !candidates.isEmpty();
        if (!onlyFurther) {
            candidates.add(0, Segment.open(path));
        }
        // Where only further segments remain, some may be those of an earlier run with the same name.
        Comparator<Segment> byStart =
                Comparator.comparing(segment -> segment.header().started());
        Segment member = onlyFurther ? Collections.max(candidates, byStart) : candidates.get(0);
        return new Trace(path, candidates.stream().filter(member::sameTrace).toList());
    }

    /** The name that the user gave. After its oldest segment was deleted, no file has it. */
    public Path path() {
        return path;
    }

    /** The files of its segments, oldest first. */
    public List<Path> files() {
        return segments.stream().map(Segment::file).toList();
    }

    /** The header of the oldest segment that remains. */
    public Header header() {
        return segments.get(0).header();
    }

    /** The selection on this trace's own clock. */
    public Selection resolve(Selection selection) {
        return selection.in(header().started(), header().time());
    }

    /** Hands over every record in the order written, on the calling thread. Each segment starts with its header. */
    public ReadSummary read(Consumer<? super TraceRecord> records) {
        return read(records, share -> {});
    }

    /** Also tells {@code progress} now and then what share of the bytes has been read, from 0 to 1. */
    public ReadSummary read(Consumer<? super TraceRecord> records, DoubleConsumer progress) {
        Reading reading = new Reading(segments.get(0), records);
        new ParallelRead(reading, progress).read(segments);
        return reading.summary();
    }

    /** Reads the whole trace, and returns its records of one type. It holds them in memory, so the type should be rare. */
    public <R extends TraceRecord> Stream<R> all(Class<R> type) {
        Stream.Builder<R> found = Stream.builder();
        read(record ->
                Optional.of(record).filter(type::isInstance).map(type::cast).ifPresent(found));
        return found.build();
    }

    /**
     * Reads on as the trace grows, until its end or until a new run takes the file over. Whenever all that is written has been handed over, calls {@code
     * awaitMore}, which should pause and may give up by returning false.
     */
    public ReadSummary follow(Consumer<? super TraceRecord> records, BooleanSupplier awaitMore) {
        Reading reading = new Reading(segments.get(0), records);
        new Tail(this).read(file -> awaitMore.getAsBoolean(), reading::begin, reading::accept, reading::corrupt);
        return reading.summary();
    }

    List<Segment> segments() {
        return segments;
    }
}
