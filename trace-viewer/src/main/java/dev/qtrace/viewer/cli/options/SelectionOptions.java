package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --from}, {@code --to} and {@code --queue}, for every command that reads a trace. */
public class SelectionOptions {
    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "Start this long after the trace's start: 500ms, 30s, 2m30s.")
    private @Nullable Duration from;

    @Option(names = "--to", paramLabel = "TIME", description = "Stop this long after the trace's start.")
    private @Nullable Duration to;

    @Option(
            names = "--queue",
            paramLabel = "QUEUE",
            description =
                    "Only the queue with this id, or those with this text in their name, class or creation site. Repeatable.")
    private List<String> queues = new ArrayList<>();

    public Selection selection() {
        if (from != null && to != null && from.compareTo(to) >= 0) {
            throw new InputException("--from must be before --to");
        }
        long start = from == null ? Long.MIN_VALUE : from.toNanos();
        return new Selection(start, to == null ? Long.MAX_VALUE : to.toNanos(), List.copyOf(queues));
    }
}
