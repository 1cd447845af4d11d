package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Moment;
import dev.qtrace.viewer.trace.Selection;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** {@code --from}, {@code --to} and {@code --queue}, for every command that reads a trace. */
public class SelectionOptions {
    @Option(
            names = "--from",
            paramLabel = "TIME",
            converter = MomentConverter.class,
            description = "Start this long after the trace's start (30s, 2m30s), or at this time in UTC (09:05:24).")
    private Moment from = Selection.ALL.start();

    @Option(names = "--to", paramLabel = "TIME", converter = MomentConverter.class, description = "Stop then.")
    private Moment to = Selection.ALL.end();

    @Option(
            names = "--queue",
            paramLabel = "QUEUE",
            description =
                    "Only the queue with this id, or those with this text in their name, class or creation site. Repeatable.")
    private List<String> queues = new ArrayList<>();

    public Selection selection() {
        if (from.origin() == Moment.Origin.TRACE_START && to.origin() == from.origin() && from.nanos() >= to.nanos()) {
            throw new InputException("--from must be before --to");
        }
        return new Selection(from, to, List.copyOf(queues));
    }
}
