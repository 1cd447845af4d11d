package dev.qtrace.viewer.cli.analysis;

import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.cli.console.Screen;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.LiveTable;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Follows a growing trace and shows a frame each second: redrawn on a terminal, one after the other elsewhere. */
public final class LiveView {
    private static final long FRAME_NANOS = Duration.ofSeconds(1).toNanos();
    private static final Duration SILENCE_WORTH_SAYING = Duration.ofSeconds(3);
    private static final Screen.Size PLAIN = new Screen.Size(100, 30);

    private final Selection selection;
    private final Terminal terminal;
    private final Interruption interruption;
    private @Nullable Screen screen;
    private long nextFrame = System.nanoTime();
    private long lastRecord = System.nanoTime();
    private long traceTime;

    public LiveView(Selection selection, Terminal terminal, Interruption interruption) {
        this.selection = selection;
        this.terminal = terminal;
        this.interruption = interruption;
    }

    /** Until the trace ends, the user quits or {@code goOn} is false. The last frame stays in view. */
    public void follow(Trace trace, BooleanSupplier goOn) {
        Selection own = trace.resolve(selection);
        ModelBuilder builder = new ModelBuilder(own, List.of());
        ReadSummary summary;
        try {
            summary = trace.follow(
                    builder.andThen(this::accept),
                    () -> goOn.getAsBoolean() && traceTime < own.to() && showAndPause(builder));
        } finally {
            if (screen != null) {
                screen.close();
            }
        }
        Model model = builder.build(summary);
        Analysis.requireSelected(model);
        print(model, summary.complete() ? "the trace has ended" : "");
        new ReadSummary(true, summary.missingSegments(), summary.damagedLines(), summary.firstDamage())
                .warnings()
                .forEach(terminal::tell);
        model.notices().forEach(notice -> terminal.tell("the agent says: " + notice.message()));
    }

    private void accept(TraceRecord record) {
        if (record instanceof Tick tick) {
            traceTime = tick.time();
            lastRecord = System.nanoTime();
        }
    }

    private boolean showAndPause(ModelBuilder builder) {
        if (System.nanoTime() - nextFrame >= 0) {
            show(builder.build(ReadSummary.SO_FAR));
            nextFrame = System.nanoTime() + FRAME_NANOS;
        }
        return !terminal.out().checkError() && !(screen != null && screen.quitPressed()) && interruption.pause();
    }

    private void show(Model model) {
        Duration silence = Duration.ofNanos(System.nanoTime() - lastRecord);
        String status =
                silence.compareTo(SILENCE_WORTH_SAYING) < 0 ? "" : "nothing new for " + silence.toSeconds() + "s  ";
        if (terminal.interactive()) {
            screen = screen == null ? new Screen(terminal.out()) : screen;
            Screen.Size size = screen.size();
            List<String> lines = lines(model, status + "q quits", size);
            screen.draw(lines.subList(0, Math.min(lines.size(), size.height())));
        } else if (model.span().duration() > 0) {
            print(model, status);
            terminal.out().println();
        }
    }

    private void print(Model model, String status) {
        lines(model, status, PLAIN).forEach(line -> terminal.out().println(line.stripTrailing()));
    }

    private List<String> lines(Model model, String status, Screen.Size size) {
        return LiveTable.lines(TraceDiagnosis.of(model), status, size.width(), size.height(), terminal.colors());
    }
}
