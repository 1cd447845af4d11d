package dev.qtrace.junit.examiner;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Figures;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** The words that go into a test's failure. */
record Answer(PrintWriter out) {
    private static final int MOST_FINDINGS = 3;

    /** The viewer calls a standstill a stall after one or two seconds. */
    private static final Duration ENOUGH = Duration.ofSeconds(2);

    void passedWith(List<Finding> findings, Severity failOn) {
        out.println("The test passed, but qtrace found this (failOn is " + failOn.id() + "):");
        print(findings);
    }

    void timedOutWith(List<Finding> findings, long nanos) {
        out.println("qtrace's diagnosis of the " + Figures.duration(nanos) + " before the timeout:");
        print(findings);
    }

    void timedOutWithoutStall(List<Finding> minor, long nanos, List<String> whereabouts) {
        out.println("qtrace could name no stall in this test's threads in the " + Figures.duration(nanos)
                + " before the timeout."
                + (nanos < ENOUGH.toNanos() ? " It needs about 2 s of one: try a longer timeout." : ""));
        printRest(minor, whereabouts);
    }

    private void printRest(List<Finding> minor, List<String> whereabouts) {
        if (!whereabouts.isEmpty()) {
            out.println("The threads were here:");
            whereabouts.forEach(this::statement);
        }
        print(minor);
    }

    /** Any other program might only be idle in such a wait. A test that timed out in it is not. */
    void timedOutIn(List<Unknown> waits, List<Finding> minor, List<String> whereabouts) {
        out.println("The test timed out in a wait that nothing ended:");
        for (Unknown wait : waits.subList(0, Math.min(MOST_FINDINGS, waits.size()))) {
            statement(wait.where().words() + "; " + wait.reason() + ".");
            List<Code> releases = Objects.requireNonNull(wait.where().on()).code(Use.Side.GIVES);
            statement(
                    releases.isEmpty()
                            ? "qtrace found no code that ends it. Look at whoever is meant to complete it."
                            : "Look for a path that skips this call, or throws before it:");
            releases.stream()
                    .filter(line -> line.calls() == releases.get(0).calls())
                    .limit(MOST_FINDINGS)
                    .forEach(line -> statement("    " + line.frame()));
        }
        printRest(minor, whereabouts);
    }

    void elsewhere(List<Finding> findings) {
        if (!findings.isEmpty()) {
            out.println("This is in threads that the test did not start, and may or may not be the cause:");
            print(findings);
        }
    }

    void note(String text) {
        out.println("Note: " + SafeText.of(text));
    }

    void page(Path file) {
        out.println("Timeline: " + SafeText.of(file.toString()));
    }

    private void print(List<Finding> findings) {
        findings.stream().limit(MOST_FINDINGS).forEach(this::print);
        if (findings.size() > MOST_FINDINGS) {
            out.println("The timeline has " + Figures.count(findings.size() - MOST_FINDINGS, "more finding") + ".");
        }
    }

    private void print(Finding finding) {
        out.println(finding.severity().name() + "  " + SafeText.of(finding.title()));
        statement(finding.summary());
        Culprit culprit = finding.culprit();
        if (culprit.frame() != null) {
            statement(culprit.lead());
            out.println("      "
                    + SafeText.of(culprit.frame() + (culprit.doing() == null ? "" : " -> " + culprit.doing())));
        }
        finding.evidence().forEach(this::statement);
        statement(finding.advice());
    }

    private void statement(String text) {
        out.println("  " + SafeText.of(text));
    }
}
