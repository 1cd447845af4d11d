package dev.qtrace.viewer.cli.analysis;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.render.html.HtmlPage;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.values.Figures;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;

/** Reads and diagnoses traces, with progress. Refuses a selection with nothing in it, which would pass for healthy. */
public record Analysis(Selection selection, List<String> applicationPackages, Ignores ignores, Terminal terminal) {

    public Analysis(Selection selection, Terminal terminal) {
        this(selection, List.of(), Ignores.NONE, terminal);
    }

    public TraceDiagnosis of(Trace trace) {
        try (Progress progress = terminal.progress("reading " + trace.path())) {
            Model model = Model.read(trace, selection, applicationPackages, progress);
            requireSelected(model);
            return TraceDiagnosis.of(model).without(ignores);
        }
    }

    public HtmlPage page(Trace trace) {
        try (Progress progress = terminal.progress("reading " + trace.path())) {
            HtmlPage page = HtmlPage.read(trace, selection, applicationPackages, progress);
            requireSelected(page.diagnosis().model());
            return page;
        }
    }

    /** Holds one model at a time. */
    public List<Digest> digests(List<Trace> traces, BiConsumer<Trace, TraceDiagnosis> each) {
        List<Digest> digests = new ArrayList<>();
        try (Progress progress = terminal.progress("reading")) {
            for (Trace trace : traces) {
                progress.label("reading " + trace.path());
                DoubleConsumer ofAll = share -> progress.accept((digests.size() + share) / traces.size());
                TraceDiagnosis diagnosis = TraceDiagnosis.of(Model.read(trace, selection, applicationPackages, ofAll))
                        .without(ignores);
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
            Header header = model.header().orElseThrow();
            boolean late = selection.from() >= model.span().end();
            long limit = late ? model.span().end() : header.time();
            Instant clock = header.started().plusNanos(limit).truncatedTo(ChronoUnit.SECONDS);
            String fault = late ? "--from is past the end" : "--to is not after the start";
            throw new InputException(fault + " of the trace, at " + Figures.moment(limit) + " (" + clock + ")");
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
