package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One pass over a trace: hands the records of its blocks on, and keeps count of what was wrong. */
final class Reading {
    private final Header header;
    private final Consumer<? super TraceRecord> records;
    private final Set<Integer> segments = new HashSet<>();
    private int lastSegment;
    private Path file;
    private long lines;
    private boolean inFragment;
    private boolean complete;
    private long damaged;
    private @Nullable String firstDamage;

    Reading(Segment first, Consumer<? super TraceRecord> records) {
        this.header = first.header();
        this.file = first.file();
        this.records = records;
    }

    void begin(Segment segment) {
        countFragmentAsDamage();
        file = segment.file();
        lines = 0;
    }

    void accept(ParsedBlock block) {
        for (Tail.Entry entry : block.entries) {
            TraceRecord record = entry.record();
            if (record instanceof Header next) {
                noteSegment(next);
            }
            complete |= record instanceof End;
            records.accept(record);
        }
        countDamage(block.damaged, block.firstDamaged);
        lines += block.lines;
        inFragment = block.endsInFragment;
    }

    /** The rest of the file cannot be decompressed. */
    void corrupt() {
        inFragment = false;
        countDamage(1, 0);
    }

    ReadSummary summary() {
        if (complete) {
            countFragmentAsDamage();
        }
        return new ReadSummary(complete, Math.max(0, lastSegment - (segments.size() - 1)), damaged, firstDamage);
    }

    private void noteSegment(Header next) {
        // Ids and clocks differ between traces, and a segment that came twice would be counted twice.
        if (!next.traceId().equals(header.traceId())) {
            throw new InputException(file + " holds more than one trace; keep each in a file of its own");
        }
        if (!segments.add(next.segment())) {
            throw new InputException(
                    file + " repeats segment " + next.segment() + " of its trace; keep one copy of each");
        }
        lastSegment = Math.max(lastSegment, next.segment());
    }

    /** Only the very end of a cut-off trace is expected to stop within a line. */
    private void countFragmentAsDamage() {
        countDamage(inFragment ? 1 : 0, 0);
        inFragment = false;
    }

    private void countDamage(int count, int firstIndex) {
        if (count > 0 && firstDamage == null) {
            firstDamage = file.getFileName() + ":" + (lines + firstIndex + 1);
        }
        damaged += count;
    }
}
