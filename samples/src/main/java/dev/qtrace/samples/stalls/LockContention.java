package dev.qtrace.samples.stalls;

import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;

/** To avoid duplicates the scanner searches the whole queue, under the lock that the workers need for each job. */
public final class LockContention {
    private static final int JOBS = 300_000;

    private final BlockingQueue<Integer> jobs = new ArrayBlockingQueue<>(JOBS, true);
    private final Set<Integer> queued = ConcurrentHashMap.newKeySet();
    private final Scenario scenario;

    private LockContention(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        LockContention checks = new LockContention(scenario);
        for (int job = 0; job < JOBS; job++) {
            checks.jobs.add(job);
            checks.queued.add(job);
        }
        scenario.threads("checker", 3, checks::runChecks);
        scenario.threads("scanner", 2, checks::scanForChanges);
    }

    private void runChecks() throws InterruptedException {
        while (true) {
            jobs.put(jobs.take());
            scenario.finishedOne();
            Thread.sleep(1);
        }
    }

    private void scanForChanges() throws InterruptedException {
        for (int batch = 0; ; batch++) {
            for (int job = 1; job <= 100; job++) {
                if (isQueued(JOBS + batch + job)) {
                    scenario.finishedOne();
                }
            }
            Thread.sleep(1);
        }
    }

    private boolean isQueued(int job) {
        return scenario.healthy() ? queued.contains(job) : jobs.contains(job);
    }
}
