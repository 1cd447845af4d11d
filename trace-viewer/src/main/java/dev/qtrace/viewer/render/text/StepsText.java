package dev.qtrace.viewer.render.text;

import static dev.qtrace.viewer.trace.records.TraceRecord.UNKNOWN;

import dev.qtrace.viewer.model.steps.QueueState;
import dev.qtrace.viewer.model.steps.ReplayedQueue;
import dev.qtrace.viewer.model.steps.ReplayedStep;
import dev.qtrace.viewer.model.steps.StepReplay;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.values.Figures;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Prints a replay, one line for each step. */
public final class StepsText {
    private static final int TIME_WIDTH = 10;
    private static final int MOST_THREAD_WIDTH = 32;
    private static final int WORDS_WIDTH = 60;

    private static final int LINES_BETWEEN_CHECKS = 1024;

    private final PrintWriter out;
    private final Colors colors;
    private final Map<Integer, Long> capacities = new HashMap<>();
    private final int threadWidth;
    private long lines;

    private StepsText(StepReplay replay, PrintWriter out, Colors colors) {
        this.out = out;
        this.colors = colors;
        replay.queues().forEach(queue -> capacities.put(queue.id(), queue.capacity()));
        int longest = replay.threads().stream()
                .mapToInt(name -> SafeText.width(SafeText.of(name)))
                .max()
                .orElse(0);
        threadWidth = Math.min(MOST_THREAD_WIDTH, Math.max("THREAD".length(), longest));
    }

    public static void print(StepReplay replay, PrintWriter out, Colors colors) {
        StepsText text = new StepsText(replay, out, colors);
        text.printHeading(replay.queues());
        replay.play(text::printStep);
    }

    private void printHeading(List<ReplayedQueue> queues) {
        for (ReplayedQueue queue : queues) {
            out.println(
                    SafeText.of("Queue " + queue.id() + ": \"" + queue.name() + "\" (" + queue.description() + ")"));
        }
        out.println();
        out.println(colors.bold(columns("SECONDS", "QUEUE", "THREAD", "STEP") + "AFTER IT"));
    }

    /** Returns false once nobody reads the output, as after {@code | head}. */
    private boolean printStep(ReplayedStep told) {
        if (told.gap() != null) {
            out.println(colors.yellow(told.gap()));
        }
        int queue = told.step().queue();
        String seconds = BigDecimal.valueOf(told.step().time() / 1000, 6).toPlainString();
        out.print(columns(seconds, Integer.toString(queue), told.thread(), told.words()));
        out.println(colors.dim(state(told.after(), capacities.getOrDefault(queue, (long) UNKNOWN))));
        return ++lines % LINES_BETWEEN_CHECKS != 0 || !out.checkError();
    }

    private String columns(String seconds, String queue, String thread, String words) {
        return " ".repeat(Math.max(0, TIME_WIDTH - seconds.length()))
                + seconds
                + "  "
                + (capacities.size() > 1 ? cell(queue, "QUEUE".length()) : "")
                + cell(SafeText.of(thread, threadWidth), threadWidth)
                + cell(SafeText.of(words), WORDS_WIDTH);
    }

    private static String cell(String text, int width) {
        return text + " ".repeat(Math.max(0, width - SafeText.width(text)) + 2);
    }

    private static String state(QueueState state, long capacity) {
        StringJoiner parts = new StringJoiner(" | ");
        parts.add("depth " + (state.depth() == UNKNOWN ? "?" : state.depth()) + (capacity > 0 ? "/" + capacity : ""));
        if (state.slots() != UNKNOWN) {
            parts.add(state.slots() + " slots");
        }
        for (QueueState.Lock lock : state.locks()) {
            parts.add(lock.line().name()
                    + (lock.owner() == null ? " free" : ": " + lock.owner())
                    + (lock.line().count() == 0 ? "" : ", line: " + names(lock.line())));
        }
        for (QueueState.Line condition : state.conditions()) {
            if (condition.count() > 0) {
                parts.add("awaiting " + condition.name() + ": " + names(condition));
            }
        }
        if (state.parked().count() > 0) {
            parts.add("parked: " + names(state.parked()));
        }
        return parts.toString();
    }

    private static String names(QueueState.Line line) {
        return String.join(", ", line.first())
                + Figures.andMore(line.count() - line.first().size());
    }
}
