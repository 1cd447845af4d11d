package dev.qtrace.junit.examiner;

import dev.qtrace.viewer.diagnose.Finding;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.List;
import java.util.Set;

/**
 * Decides whose a finding is, by the ids of threads.
 *
 * @param own the test's thread, and those that descend from it
 * @param neighbours those of tests that ran at the same time
 * @param earlier those that earlier tests left: leaked, or workers of a pool that all tests use
 */
record Ownership(Set<Long> own, Set<Long> neighbours, Set<Long> earlier) {

    enum Whose {
        THIS_TEST,
        ANOTHER_TEST,
        /** In threads that no test started, such as a server's that the tests share. */
        NOBODY
    }

    Whose of(Finding finding) {
        if (any(finding.waiting(), own)) {
            return Whose.THIS_TEST;
        }
        boolean ownCulprit = any(finding.culprit().threads(), own);
        if (involves(finding, neighbours)) {
            return ownCulprit ? Whose.THIS_TEST : Whose.ANOTHER_TEST;
        }
        TracedQueue queue = finding.queue();
        if (queue != null && isUsedByTheTest(queue)) {
            return Whose.THIS_TEST;
        }
        // The thread that runs this test ran the earlier ones too, and can be named in what they left behind.
        if (involves(finding, earlier)) {
            return Whose.ANOTHER_TEST;
        }
        return ownCulprit ? Whose.THIS_TEST : Whose.NOBODY;
    }

    /** Totals cover only the test's time. */
    boolean isUsedByTheTest(TracedQueue queue) {
        return queue.uses().stream()
                        .filter(use -> own.contains(use.thread().id()))
                        .anyMatch(use -> use.totals().enqueued() + use.totals().dequeued() > 0
                                || use.totals().failedOffers() > 0)
                || queue.openWaits().stream()
                        .anyMatch(wait -> own.contains(wait.thread().id()));
    }

    private static boolean involves(Finding finding, Set<Long> ids) {
        return any(finding.waiting(), ids) || any(finding.culprit().threads(), ids);
    }

    private static boolean any(List<TracedThread> threads, Set<Long> ids) {
        return threads.stream().anyMatch(thread -> ids.contains(thread.id()));
    }
}
