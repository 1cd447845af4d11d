package dev.qtrace.junit;

import dev.qtrace.junit.DiagnoseStalls.FailOn;
import dev.qtrace.junit.recording.Recording;
import dev.qtrace.junit.recording.Unavailable;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One test, or the set-up and tear-down of a class, from its beginning to its end.
 *
 * <p>The agent records all the time, so a diagnosis needs only the moment at which to stop reading. That is before
 * JUnit's interrupt, and what the interrupt and the test's {@code finally} blocks undo is no part of it.
 */
final class TestRun {
    /** The most that is taken to pass between JUnit's starting its clock and the method's start. */
    private static final long START_LAG = TimeUnit.MILLISECONDS.toNanos(500);

    /** How an answer starts that has nothing to fail a test for. */
    private static final String ONLY_A_NOTE = "Note: ";

    private final Watchdog watchdog;
    private final Settings settings;
    private final Owner owner;
    private final Borrowed borrowed;
    private final long began = System.nanoTime();
    private final @Nullable Owner markBefore;
    private volatile long lastBetweenMethods = began;
    private volatile @Nullable Deadline deadline;

    private TestRun(Watchdog watchdog, Settings settings, Owner owner) {
        this.watchdog = watchdog;
        this.settings = settings;
        this.owner = owner;
        this.borrowed = new Borrowed(settings);
        this.markBefore = Lineage.mark(owner);
    }

    static TestRun begin(Watchdog watchdog, Settings settings, Owner owner) {
        TestRun run = new TestRun(watchdog, settings, owner);
        watchdog.add(run, owner);
        return run;
    }

    /** A dynamic test has its own time, and shares the threads of its factory. */
    TestRun beginPart() {
        return begin(watchdog, settings, owner);
    }

    void endPart() {
        watchdog.remove(this);
        Lineage.mark(markBefore);
    }

    void end() {
        endPart();
        owner.end();
    }

    long began() {
        return began;
    }

    /** JUnit's clock for the next method has not started yet. */
    void betweenMethods() {
        lastBetweenMethods = System.nanoTime();
    }

    Deadline methodBegins(long timeout) {
        long now = System.nanoTime();
        Deadline next = new Deadline(now - Math.min(now - lastBetweenMethods, START_LAG), timeout);
        deadline = next;
        return next;
    }

    void methodEnded(Deadline ended) {
        ended.returned = true;
        betweenMethods();
    }

    /** Called by the watchdog. */
    void look(long now) throws Unavailable {
        borrowed.look();
        Deadline current = deadline;
        if (current == null || current.returned || current.told) {
            return;
        }
        if (current.isNear(now) && current.whereabouts.isEmpty()) {
            current.whereabouts = Whereabouts.of(threads());
        }
        if (current.isIgnored(now)) {
            // JUnit reports nothing until the method returns, which may be never.
            current.told = true;
            Watchdog.startDaemon(
                    "qtrace-junit-diagnosis",
                    () -> System.err.println("qtrace: " + settings.testName()
                            + " has timed out, and JUnit's interrupt did not end it.\n" + diagnoseTimeout()));
        }
    }

    /** For JUnit's timeout, or one that the test set itself and that has just passed. */
    String diagnoseTimeout() {
        long now = System.nanoTime();
        Deadline current = deadline;
        try {
            List<Thread> threads = threads();
            Properties question;
            if (current != null && current.isPast(now)) {
                current.told = true;
                question = question(current.lastQuietMoment(), threads);
                question.setProperty("whereabouts", current.whereabouts);
            } else {
                question = question(now - Deadline.MARGIN, threads);
                threads.remove(Thread.currentThread());
                question.setProperty("whereabouts", Whereabouts.of(threads));
            }
            return watchdog.recording().examine(question);
        } catch (Unavailable e) {
            return "qtrace has no diagnosis: " + e.getMessage();
        } finally {
            betweenMethods();
        }
    }

    /** A test that could not be examined fails too: it would pass for healthy. */
    void requireNoFinding(FailOn failOn) {
        long now = System.nanoTime();
        if (now - began < settings.skipUnderNanos()) {
            return;
        }
        String findings;
        try {
            // The test's last operations are counted in an interval that ends after it.
            Properties question = question(now + Deadline.MARGIN, threads());
            question.setProperty("failOn", failOn.name());
            findings = watchdog.recording().examine(question);
        } catch (Unavailable e) {
            throw new AssertionError("qtrace cannot check this test for findings: " + e.getMessage(), e);
        }
        if (findings.startsWith(ONLY_A_NOTE)) {
            System.err.println("qtrace: " + settings.testName() + ": " + findings.substring(ONLY_A_NOTE.length()));
        } else if (!findings.isEmpty()) {
            throw new AssertionError(findings);
        }
    }

    private List<Thread> threads() throws Unavailable {
        return watchdog.lineage().threadsOf(owner, borrowed);
    }

    /** What the examiner's {@code Question} reads. */
    private Properties question(long until, List<Thread> threads) throws Unavailable {
        Recording recording = watchdog.recording();
        Properties question = new Properties();
        question.setProperty("from", recording.instant(began).toString());
        question.setProperty("to", recording.instant(until).toString());
        question.setProperty("page", recording.newPage(settings.testName()).toString());
        question.setProperty("app", settings.applicationPackages());
        question.setProperty("ignore", settings.ignoreFile());
        question.setProperty("parallel", String.valueOf(settings.parallel()));
        Predicate<Owner> otherTest = other -> other.isTest() && !other.equals(owner);
        Lineage lineage = watchdog.lineage();
        Set<Long> own = new HashSet<>(lineage.threadIds(owner::equals));
        threads.forEach(thread -> own.add(thread.getId()));
        List<Long> earlier = lineage.threadIds(otherTest.and(other -> other.endedBefore(began)));
        borrowed.taken().forEach(thread -> earlier.add(thread.getId()));
        question.setProperty("own", ids(own, Collections.emptySet()));
        question.setProperty("earlier", ids(earlier, own));
        question.setProperty(
                "neighbours", ids(lineage.threadIds(otherTest.and(other -> !other.endedBefore(began))), own));
        return question;
    }

    private static String ids(Collection<Long> ids, Set<Long> except) {
        return ids.stream()
                .filter(id -> !except.contains(id))
                .map(String::valueOf)
                .collect(Collectors.joining(","));
    }
}
