package dev.qtrace.junit.examiner;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.junit.examiner.Ownership.Whose;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.html.HtmlPage;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Diagnoses the part of a trace that one test took. Reads a {@link Question} on stdin, and answers on stdout. */
public final class Examination {
    private final Question question;
    private final Trace trace;
    private final Selection time;
    private final TraceDiagnosis diagnosis;
    private final boolean othersHaveFindings;

    private Examination(Question question) {
        this.question = question;
        trace = LiveTrace.upTo(question.trace(), question.to());
        long from = LiveTrace.timeOf(question.from(), trace);
        time = new Selection(from, Math.max(from, LiveTrace.timeOf(question.to(), trace)), List.of());
        TraceDiagnosis whole = diagnoseWithout(Set.of());
        Set<Integer> abandoned = whole.model().queues().stream()
                .filter(queue ->
                        question.ownership().isAbandoned(queue, whole.model().span()))
                .map(TracedQueue::id)
                .collect(Collectors.toSet());
        TraceDiagnosis relevant =
                abandoned.isEmpty() || whole.findings().isEmpty() ? whole : diagnoseWithout(abandoned);
        diagnosis = relevant.without(question.ignores());
        othersHaveFindings = whole.findings().size() > relevant.findings().size()
                || !findings(Whose.ANOTHER_TEST, Severity.INFO).isEmpty();
    }

    /** The model passes over the records of a queue that was not defined. */
    private TraceDiagnosis diagnoseWithout(Set<Integer> queues) {
        ModelBuilder builder = new ModelBuilder(time, question.applicationPackages());
        return TraceDiagnosis.of(builder.build(trace.read(record -> {
            if (!(record instanceof QueueDefinition queue && queues.contains(queue.id()))) {
                builder.accept(record);
            }
        })));
    }

    public static void main(String[] arguments) throws IOException {
        Properties asked = new Properties();
        asked.load(System.in);
        PrintWriter out = new PrintWriter(System.out, false, UTF_8);
        try {
            new Examination(Question.of(asked)).answer(new Answer(out));
            out.flush();
        } catch (InputException e) {
            new PrintWriter(System.err, true, UTF_8).println(e.getMessage());
            System.exit(2);
        }
    }

    /** Of a test that passed and has no finding to fail on, it notes only what was ignored. */
    private void answer(Answer answer) {
        Severity failOn = question.failOn();
        List<Finding> own = question.ownership()
                .withoutLeftovers(findings(Whose.THIS_TEST, failOn == null ? Severity.INFO : failOn));
        long nanos = diagnosis.model().span().duration();
        List<Finding> hidden = diagnosis.ignored().stream()
                .filter(finding -> whose(finding) == Whose.THIS_TEST)
                .toList();
        if (failOn != null) {
            if (own.isEmpty()) {
                Ignores.counted(List.of(), hidden).forEach(answer::note);
                return;
            }
            answer.passedWith(own, failOn);
        } else if (!findings(Whose.THIS_TEST, Severity.WARNING).isEmpty()) {
            answer.timedOutWith(own, nanos);
        } else {
            List<Unknown> waits = diagnosis.passes().unknowns().stream()
                    .filter(wait -> isOwnWaitForAResult(wait.where()))
                    .toList();
            if (waits.isEmpty()) {
                answer.timedOutWithoutStall(own, nanos, question.whereabouts());
            } else {
                answer.timedOutIn(waits, own, question.whereabouts());
            }
            // Beside parallel tests, there is no telling which of them such a finding has to do with.
            answer.elsewhere(question.parallel() ? List.of() : findings(Whose.NOBODY, Severity.WARNING));
        }
        Model model = diagnosis.model();
        // The tests' JVM is still running, so its trace is expected to have no end.
        Ignores.counted(model.warnings(), hidden).stream()
                .filter(warning -> !model.summary().warnings().contains(warning))
                .forEach(answer::note);
        if (model.span().start() > Math.max(0, time.from()) && model.summary().missingSegments() > 0) {
            answer.note("The start of the test is no longer in the trace; raise maxSize in qtrace.agent.");
        }
        writePage(own, answer);
    }

    private List<Finding> findings(Whose whose, Severity mildest) {
        return diagnosis.findings().stream()
                .filter(finding -> finding.severity().isAtLeast(mildest))
                .filter(finding -> whose(finding) == whose)
                .toList();
    }

    private boolean isOwnWaitForAResult(ChainStep wait) {
        Resource on = wait.on();
        return on != null
                && (on.is(Resource.Type.FUTURE) || on.is(Resource.Type.LATCH))
                && wait.threads().stream()
                        .anyMatch(thread -> question.ownership().own().contains(thread.id()));
    }

    private Whose whose(Finding finding) {
        return question.ownership().of(finding, diagnosis, question.failOn() != null);
    }

    /** Where other tests have findings too, the page is narrowed to this test's queues. */
    private void writePage(List<Finding> own, Answer answer) {
        long start = diagnosis.model().span().start();
        List<String> queues = othersHaveFindings && own.stream().allMatch(finding -> finding.queue() != null)
                ? Stream.concat(
                                own.stream().flatMap(finding -> Stream.ofNullable(diagnosis.queue(finding))),
                                diagnosis.model().queues().stream()
                                        .filter(queue -> question.ownership().isUsedAfter(queue, start)))
                        .map(TracedQueue::id)
                        .map(String::valueOf)
                        .distinct()
                        .toList()
                : List.of();
        try {
            HtmlPage.read(
                            trace,
                            new Selection(time.from(), time.to(), queues),
                            question.applicationPackages(),
                            share -> {})
                    .write(question.page());
            if (othersHaveFindings && queues.isEmpty()) {
                answer.note("The timeline also shows other tests' findings.");
            }
            answer.page(question.page());
        } catch (InputException e) {
            answer.note("There is no timeline: " + e.getMessage());
        }
    }
}
