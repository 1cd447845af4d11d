package dev.qtrace.viewer.model.window;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.read.Tail;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Step;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The last one to two minutes of a trace.
 *
 * <p>A model cannot forget, so two are built side by side, begun a minute apart. The older one is the window. Each
 * minute it is dropped, and a new one begins with the {@link Carryover}: what earlier lines said that still holds.
 */
public final class Window {
    private static final long STRIDE = 60 * Span.SECOND;

    /** More than the agent writes in a stride. Only a trace that breaks its limits makes the window shorter. */
    private static final long STRIDE_BYTES = 40_000_000;

    /** Two for each of many JVMs. Two minutes need little detail. */
    private static final int MODELS_IN_A_HEAP = 32;

    private final List<String> applicationPackages;
    private final Carryover carryover = new Carryover();
    private final Tape tape = new Tape();
    private final Deque<Stretch> stretches = new ArrayDeque<>();
    private Header header;
    private byte[] headerText = {};
    private @Nullable End end;
    private long time;
    private long bytes;

    /** {@code applicationPackages} is {@code --app}; when it is empty, the model guesses. */
    public Window(Header first, List<String> applicationPackages) {
        this.header = first;
        this.applicationPackages = applicationPackages;
        this.time = first.time();
        slide();
    }

    public void accept(Tail.Entry entry) {
        TraceRecord record = entry.record();
        if (record instanceof Header next) {
            begin(next, entry.text());
        } else if (record instanceof End last) {
            end = last;
            stretches.forEach(stretch -> stretch.accept(record));
        } else if (!(record instanceof Step)) {
            tape.append(entry.bytes(), entry.from(), entry.to());
            bytes += entry.to() - entry.from();
            carryover.accept(entry);
            for (Stretch stretch : stretches) {
                stretch.accept(record);
            }
            if (record instanceof Tick tick) {
                time = Math.max(time, tick.time());
            }
            // On whole minutes of the trace, so that a second reading has the same windows.
            if (time / STRIDE > stretches.getLast().start() / STRIDE || bytes > STRIDE_BYTES) {
                slide();
            }
        }
    }

    private void begin(Header next, byte[] text) {
        boolean missedSome = next.segment() > header.segment() + 1;
        header = next;
        headerText = text;
        carryover.nextSegment(missedSome);
        if (missedSome) {
            // A model would take the gap for a standstill.
            time = Math.max(time, next.time());
            stretches.clear();
            slide();
        }
    }

    private void slide() {
        if (stretches.size() > 1) {
            stretches.removeFirst();
        }
        ModelBuilder builder =
                new ModelBuilder(new Selection(time, Long.MAX_VALUE, List.of()), applicationPackages, MODELS_IN_A_HEAP);
        List<Fact> opening = carryover.takeStock();
        builder.accept(header);
        stretches.addLast(new Stretch(time, opening, carryover.atRest(), tape.mark(), builder));
        bytes = 0;
    }

    /** Use it only until the next record. */
    public Model model() {
        return stretches.getFirst().builder().build(ReadSummary.SO_FAR);
    }

    /** The window as a trace of its own, which goes on growing with the trace. */
    public Clip clip() {
        Stretch oldest = stretches.getFirst();
        // Only the mark, so that the clip does not keep the model alive.
        Tape.Mark mark = oldest.mark();
        Supplier<Clip.Body> soFar = () -> new Clip.Body(tape.since(mark), end == null ? new End(time, "stopped") : end);
        return new Clip(headerText, oldest.start(), oldest.opening(), soFar);
    }
}
