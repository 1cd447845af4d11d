package dev.qtrace.viewer.cli.analysis;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.values.Figures;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;

/** Reads and diagnoses traces, with progress. Refuses a selection with nothing in it, which would pass for healthy. */
public record Analysis(Selection selection, List<String> applicationPackages, Terminal terminal) {

    public Analysis(Selection selection, Terminal terminal) {
        this(selection, List.of(), terminal);
    }

    public TraceDiagnosis of(Trace trace) {
        try (Progress progress = terminal.progress("reading " + trace.path())) {
            Model model = Model.read(trace, selection, applicationPackages, progress);
            requireSelected(model);
            return TraceDiagnosis.of(model);
        }
    }

    public List<Digest> digests(List<Trace> traces) {
        return digests(traces, (trace, diagnosis) -> {});
    }

    /** Holds one model at a time. */
    public List<Digest> digests(List<Trace> traces, BiConsumer<Trace, TraceDiagnosis> each) {
        List<Digest> digests = new ArrayList<>();
        try (Progress progress = terminal.progress("reading")) {
            for (Trace trace : traces) {
                progress.label("reading " + trace.path());
                DoubleConsumer ofAll = share -> progress.accept((digests.size() + share) / traces.size());
                TraceDiagnosis diagnosis = TraceDiagnosis.of(Model.read(trace, selection, applicationPackages, ofAll));
                each.accept(trace, diagnosis);
                digests.add(Digest.of(trace, diagnosis));
            }
        }
        if (selection.limitsTime() && digests.stream().allMatch(digest -> digest.nanos() == 0)) {
            throw new InputException("--from and --to select no part of any of the traces");
        }
        if (digests.stream()
                .allMatch(
                        digest -> digest.sites().isEmpty() && digest.blockers().isEmpty())) {
            requireNoQueueAsked(selection);
        }
        return digests;
    }

    public static void requireSelected(Model model) {
        Selection selection = model.selection();
        if (selection.limitsTime() && model.span().duration() == 0) {
            long start = model.header().map(Header::time).orElse(0L);
            long end = model.span().end();
            throw new InputException(
                    selection.from() >= end
                            ? "--from is past the end of the trace, at " + Figures.moment(end)
                            : "--to is not after the start of the trace, at " + Figures.moment(start));
        }
        if (model.queues().isEmpty() && model.blockers().isEmpty()) {
            requireNoQueueAsked(selection);
        }
    }

    private static void requireNoQueueAsked(Selection selection) {
        if (!selection.queues().isEmpty()) {
            throw new InputException("no queue matches --queue " + String.join(" or ", selection.queues())
                    + "; qtrace report --all lists them");
        }
    }
}
