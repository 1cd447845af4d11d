package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.render.html.data.Limits;
import dev.qtrace.viewer.render.html.data.PageData;
import dev.qtrace.viewer.render.html.timeline.Detail;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;

/**
 * A trace as one HTML file that opens offline. Its size, and the memory to make it, are bounded by {@link Limits}.
 *
 * @param diagnosis what the page shows, so that a report can be printed without reading the trace again
 */
public record HtmlPage(TraceDiagnosis diagnosis, PageData data) {

    /** {@code applicationPackages} is {@code --app}; when it is empty, the model guesses. */
    public static HtmlPage read(
            Trace trace, Selection selection, List<String> applicationPackages, DoubleConsumer progress) {
        return read(trace, trace.resolve(selection), applicationPackages, progress, Limits.DEFAULT);
    }

    static HtmlPage read(
            Trace trace,
            Selection selection,
            List<String> applicationPackages,
            DoubleConsumer progress,
            Limits limits) {
        ModelBuilder builder = new ModelBuilder(selection, applicationPackages);
        Detail detail = Detail.of(selection, queue -> true, limits);
        Model model = builder.build(trace.read(builder.andThen(detail), progress));
        if (!selection.queues().isEmpty() && detail.waits().leftOut() > 0) {
            // Which queues --queue means is known only now. Read again, so that their waits have all the room.
            Set<Integer> selected = model.allQueues().stream()
                    .filter(model::isSelected)
                    .map(TracedQueue::id)
                    .collect(Collectors.toSet());
            detail = Detail.of(selection, selected::contains, limits);
            trace.read(detail, progress);
        }
        TraceDiagnosis diagnosis = TraceDiagnosis.of(model);
        return new HtmlPage(diagnosis, new PageBuilder(trace, diagnosis).build(detail, limits));
    }

    /** Where the page of a trace goes unless the user says otherwise: {@code x.html} for {@code x.jsonl.gz}. */
    public static Path beside(Path trace) {
        return PrivateFile.beside(trace, ".html");
    }

    /**
     * Writes it whole or not at all.
     *
     * @throws InputException if it cannot be written
     */
    public void write(Path file) {
        PrivateFile.write(file, out -> Document.write(data, out));
    }
}
