package dev.qtrace.junit.examiner;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decides whose a finding is, by the ids of threads.
 *
 * @param own the test's thread, and those that descend from it
 * @param neighbours those of tests that ran at the same time
 * @param earlier those that earlier tests left: leaked, or workers of a pool that all tests use
 */
record Ownership(Set<Long> own, Set<Long> neighbours, Set<Long> earlier) {

    /** Uses are dated to an interval, so one this early in a test may be the last of the test before it. */
    private static final long BLUR = 250 * Span.MILLISECOND;

    enum Whose {
        THIS_TEST,
        ANOTHER_TEST,
        /** In threads that no test started, such as a server's that the tests share. */
        NOBODY
    }

    /** With {@code beyondDoubt}, as when a test is to fail for it, what may be an earlier test's is taken to be. */
    Whose of(Finding finding, TraceDiagnosis diagnosis, boolean beyondDoubt) {
        Span test = diagnosis.model().span();
        if (any(finding.waiting(), own)) {
            return Whose.THIS_TEST;
        }
        boolean ownCulprit = any(finding.culprit().threads(), own);
        if (involves(finding, neighbours)) {
            return ownCulprit ? Whose.THIS_TEST : Whose.ANOTHER_TEST;
        }
        TracedQueue queue = diagnosis.queue(finding);
        boolean inherited = involves(finding, earlier);
        if (queue != null && isUsedAfter(queue, test.start() + (inherited && beyondDoubt ? BLUR : 0))) {
            return Whose.THIS_TEST;
        }
        // The thread that runs this test ran the earlier ones too, and can be named in what they left behind.
        if (inherited) {
            return Whose.ANOTHER_TEST;
        }
        return ownCulprit ? Whose.THIS_TEST : Whose.NOBODY;
    }

    /**
     * Whether the test's thread was the queue's only consumer in an earlier test, and has left it alone since. To the
     * viewer, that is a consumer that is stuck in this test's code.
     */
    boolean isAbandoned(TracedQueue queue, Span test) {
        List<TracedThread> consumers = queue.threads(Role.CONSUMER);
        return queue.definition().time() < test.start()
                && !consumers.isEmpty()
                && consumers.stream().allMatch(thread -> own.contains(thread.id()))
                && queue.uses(Role.CONSUMER).stream()
                        .allMatch(use -> use.span(Role.CONSUMER).start() < test.start())
                && !isUsedAfter(queue, test.start() + BLUR);
    }

    /** A test may wait behind what an earlier one left. That is no news beside an alarm that its own threads caused. */
    List<Finding> withoutLeftovers(List<Finding> findings) {
        boolean ownCause = findings.stream()
                .anyMatch(one -> one.isAlarm() && any(one.culprit().threads(), own));
        return findings.stream()
                .filter(one -> !ownCause
                        || any(one.culprit().threads(), own)
                        || !any(one.culprit().threads(), earlier))
                .toList();
    }

    /** By the test's own threads. */
    boolean isUsedAfter(TracedQueue queue, long time) {
        return queue.uses().stream()
                        .filter(use -> own.contains(use.thread().id()))
                        .anyMatch(use -> Stream.of(Role.PRODUCER, Role.CONSUMER)
                                .anyMatch(role -> use.is(role) && use.span(role).end() > time))
                || queue.openWaits().stream()
                        .anyMatch(wait -> own.contains(wait.thread().id()));
    }

    private static boolean involves(Finding finding, Set<Long> ids) {
        return any(finding.waiting(), ids) || any(finding.culprit().threads(), ids);
    }

    private static boolean any(List<JvmThread> threads, Set<Long> ids) {
        return threads.stream().anyMatch(thread -> ids.contains(thread.id()));
    }
}
