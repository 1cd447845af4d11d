package dev.qtrace.walkthroughs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Viewer;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** What {@code qtrace steps} prints for a walk-through that ran under the real agent. */
record Story(String sampleOutput, String printed, List<Line> lines) {
    /** @param told the thread and what it does, as one sentence */
    record Line(int queue, String thread, String told, String after) {
        static Line parse(String text) {
            List<String> cells = List.of(text.strip().split(" {2,}", -1));
            int last = cells.size() - 1;
            String thread = cells.get(last - 2);
            return new Line(
                    cells.size() == 5 ? Integer.parseInt(cells.get(1)) : 0,
                    thread,
                    thread + " " + cells.get(last - 1),
                    cells.get(last));
        }
    }

    static Story of(String sample, String... jvmOptions) {
        Fork run = Launch.sample(Jvm.current(), sample)
                .jvmOptions(jvmOptions)
                .agent("detail=full")
                .quickStart()
                .run()
                .succeeded();
        Viewer steps = Viewer.run("steps", run.traceFile());
        assertThat(steps.stderr()).as("warnings of a missing step").isEmpty();
        List<Line> lines = steps.stdout()
                .lines()
                .dropWhile(line -> !line.contains("SECONDS"))
                .skip(1)
                .map(Line::parse)
                .toList();
        return new Story(run.stdout(), steps.stdout(), lines);
    }

    /** For a walk-through that starts over with a new queue until a race goes its way. */
    Story lastAttempt() {
        int queue =
                lines.stream().map(Line::queue).max(Comparator.naturalOrder()).orElseThrow();
        return new Story(
                sampleOutput,
                printed,
                lines.stream().filter(line -> line.queue() == queue).toList());
    }

    /** The sentences in which the pattern occurs, in order. */
    List<String> told(String pattern) {
        return lines.stream()
                .map(Line::told)
                .filter(Pattern.compile(pattern).asPredicate())
                .toList();
    }

    /** The queue's state after the first step that is told so. */
    String after(String told) {
        return lines.stream()
                .filter(line -> line.told().startsWith(told))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No step \"" + told + "\" in\n" + printed))
                .after();
    }
}
