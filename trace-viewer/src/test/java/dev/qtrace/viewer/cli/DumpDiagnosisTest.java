package dev.qtrace.viewer.cli;

import static dev.qtrace.viewer.cli.JstackDraft.AWAIT;
import static dev.qtrace.viewer.cli.JstackDraft.PARK;
import static dev.qtrace.viewer.cli.JstackDraft.READ;
import static dev.qtrace.viewer.cli.JstackDraft.SLEEP;
import static dev.qtrace.viewer.cli.JstackDraft.WORKER;
import static dev.qtrace.viewer.cli.JstackDraft.has;
import static dev.qtrace.viewer.cli.JstackDraft.parksOn;
import static dev.qtrace.viewer.cli.JstackDraft.wants;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is, and what is not, concluded from dumps. */
class DumpDiagnosisTest {
    private static final String STOCK = "com.acme.Shop.stock(Shop.java:81)";
    private static final String REFRESH = "com.acme.Shop.refresh(Shop.java:90)";
    private static final String PUT = "java.util.concurrent.ArrayBlockingQueue.put(ArrayBlockingQueue.java:370)";
    private static final String SERVLET = "org.apache.catalina.core.StandardWrapperValve.invoke(Valve.java:1)";
    private static final String[] AWAITS_A_TASK = {
        PARK, parksOn("f1", "FutureTask"), "java.util.concurrent.FutureTask.get(FutureTask.java:191)", STOCK, WORKER
    };

    @TempDir
    Path folder;

    @Test
    void anIdleProgramGetsNoAllClear() throws IOException {
        Path file = write(1, dump -> dump.idleWorker("pool-1-thread-1").idleWorker("pool-1-thread-2"));

        assertThat(Outcome.of("report", file).text())
                .startsWith("Unsure: no thread is stuck in 1 dump of 2 threads")
                .contains("2 idle threads not shown", "jcmd PID Thread.print -l", "qtrace attach PID");
        assertThat(Outcome.of("report", "--json", file).json().path("verdict").asText())
                .isEqualTo("unsure");
    }

    @Test
    void aLocksHolderIsTheCulpritAndNoTimeIsClaimed() throws IOException {
        Path file = write(
                1,
                dump -> dump.thread("cron", "TIMED_WAITING", SLEEP, REFRESH, has("a1"))
                        .threads(2, "http", "BLOCKED", STOCK, wants("a1")));

        assertThat(alarms(file)).containsExactly("lock-contention com.acme.Shop.refresh");
        assertThat(Outcome.of("report", file).text()).doesNotContainPattern("\\d (s|ms)\\b|\\d%");
        assertThat(Outcome.of("report", "--json", file).json().findValues("waitNanos"))
                .isNotEmpty()
                .allMatch(JsonNode::isNull);
    }

    @Test
    void aLockThatIsCaughtBusyOnceIsNoAlarm() throws IOException {
        UnaryOperator<JstackDraft> collision = dump -> dump.moving()
                .thread("cron", "RUNNABLE", REFRESH, has("a1"))
                .threads(4, "http", "BLOCKED", STOCK, wants("a1"));
        String calm = new JstackDraft(0).thread("cron", "RUNNABLE", REFRESH) + ""
                + new JstackDraft(1).thread("cron", "RUNNABLE", REFRESH);

        assertThat(alarms(Files.writeString(folder.resolve("once"), calm + collision.apply(new JstackDraft(2)))))
                .isEmpty();
        assertThat(alarms(write(3, collision))).containsExactly("lock-contention com.acme.Shop.refresh");
    }

    @Test
    void aLockThatTheCollectorMovesStaysOneLock() throws IOException {
        StringBuilder series = new StringBuilder();
        for (int second = 0; second < 3; second++) {
            series.append(new JstackDraft(second)
                    .moving()
                    .thread("cron", "RUNNABLE", REFRESH, has("a" + second))
                    .threads(2, "http", "BLOCKED", STOCK, wants("a" + second)));
        }

        assertThat(Outcome.of("report", Files.writeString(folder.resolve("moved"), series))
                        .text())
                .startsWith("WARNING  lock contention")
                .contains("in 3 of 3 snapshots");
    }

    @Test
    void aThreadThatIsBlockedInsideParkWaitsForTheMonitor() throws IOException {
        Path file = write(
                1,
                dump -> dump.thread("cron", "TIMED_WAITING", SLEEP, REFRESH, has("a1"))
                        .threads(2, "http", "BLOCKED", STOCK, parksOn("f1", "ForkJoinPool"), wants("a1")));

        assertThat(alarms(file)).containsExactly("lock-contention com.acme.Shop.refresh");
    }

    @Test
    void threadsAtTwoLocksOfOneMethodWithNoKnownOwnerAreNoDeadlock() throws IOException {
        String lock = "locks.ReentrantLock$NonfairSync";
        Path file = write(
                3,
                dump -> dump.thread("one", "WAITING", PARK, parksOn("a1", lock), STOCK)
                        .thread("two", "WAITING", PARK, parksOn("b2", lock), STOCK.replace("81", "82")));

        assertThat(alarms(file)).noneMatch(alarm -> alarm.startsWith("deadlock"));
    }

    @Test
    void classesThatInitializeEachOtherDeadlockThoughTheJvmCallsThemRunnable() throws IOException {
        String dump = new JstackDraft(0)
                .thread("one", "RUNNABLE", "com.acme.A.<clinit>(A.java:3)")
                .thread("two", "RUNNABLE", "com.acme.B.<clinit>(B.java:3)")
                .toString();

        assertThat(alarms(Files.writeString(folder.resolve("running"), dump))).isEmpty();
        assertThat(alarms(Files.writeString(folder.resolve("waiting"), dump.replace("runnable", "in Object.wait()"))))
                .singleElement()
                .asString()
                .startsWith("deadlock");
    }

    @Test
    void aWaitForRoomLeadsToTheLibrarysOwnThread() throws IOException {
        Path file = write(
                3,
                dump -> dump.moving()
                        .threads(
                                2,
                                "http",
                                "WAITING",
                                PARK,
                                AWAIT,
                                PUT,
                                "ch.qos.logback.core.Async.put(Async.java:5)",
                                STOCK)
                        .thread("cron", "TIMED_WAITING", SLEEP, REFRESH)
                        .thread(
                                "writer",
                                "RUNNABLE",
                                READ,
                                "com.acme.Sink.send(Sink.java:7)",
                                "ch.qos.logback.core.Async$Worker.run(Async.java:9)"));

        assertThat(alarms(file)).containsExactly("slow-consumer com.acme.Sink.send");
        assertThat(Outcome.of("report", "--json", file)
                        .json()
                        .at("/findings/0/confidence")
                        .asText())
                .isEqualTo("inferred");
    }

    @Test
    void aProducerThatKeepsAQueueFullIsAnAlarmOnlyIfItStandsStill() throws IOException {
        UnaryOperator<JstackDraft> full = dump -> dump.thread("generator", "WAITING", PARK, AWAIT, PUT, STOCK)
                .thread("cron", "TIMED_WAITING", SLEEP, REFRESH);

        assertThat(alarms(write(1, full))).isEmpty();
        assertThat(alarms(write(3, dump -> full.apply(dump.moving())))).isEmpty();
        assertThat(alarms(write(3, full))).containsExactly("stalled com.acme.Shop.stock");
    }

    @Test
    void aPoolsResourcesAreWithThoseWhoAreFurtherDownTheSameMethod() throws IOException {
        Path file = write(
                3,
                dump -> dump.moving()
                        .threads(
                                3,
                                "waiter",
                                "WAITING",
                                PARK,
                                AWAIT,
                                "org.apache.pool.Pool.borrowObject(Pool.java:5)",
                                STOCK)
                        .thread("holder", "RUNNABLE", READ, "com.acme.Db.query(Db.java:7)", STOCK.replace("81", "83"))
                        .thread("cron", "TIMED_WAITING", SLEEP, REFRESH));

        assertThat(alarms(file)).containsExactly("pool-exhausted com.acme.Db.query");
    }

    @Test
    void workersThatAwaitTasksWhichNobodyRunsStarveTheirPool() throws IOException {
        assertThat(alarms(write(1, dump -> dump.threads(2, "pool-1-thread", "WAITING", AWAITS_A_TASK))))
                .containsExactly("pool-starvation com.acme.Shop.stock");
        assertThat(alarms(write(
                        1,
                        dump -> dump.threads(2, "pool-1-thread", "WAITING", AWAITS_A_TASK)
                                .idleWorker("pool-1-thread-3"))))
                .isEmpty();
        assertThat(alarms(write(
                        1,
                        dump -> dump.threads(2, "pool-1-thread", "WAITING", AWAITS_A_TASK)
                                .thread(
                                        "pool-2-thread-1",
                                        "RUNNABLE",
                                        READ,
                                        REFRESH,
                                        "java.util.concurrent.FutureTask.run(FutureTask.java:264)",
                                        WORKER))))
                .isEmpty();
    }

    @Test
    void aFewBusyWorkersAreAnAlarmOnlyInASeriesAndOneNever() throws IOException {
        UnaryOperator<JstackDraft> few = dump -> dump.moving().threads(3, "http", "RUNNABLE", READ, STOCK, SERVLET);

        assertThat(Outcome.of("report", write(1, few)).text())
                .startsWith("No cause found in 1 dump of 3 threads, but all 3 workers of \"http\" are busy")
                .contains("POOL  http  3 of 3 busy");
        assertThat(alarms(write(3, few))).containsExactly("pool-exhausted com.acme.Shop.stock");
        assertThat(alarms(write(1, dump -> dump.threads(50, "http", "RUNNABLE", READ, STOCK, SERVLET))))
                .containsExactly("pool-exhausted com.acme.Shop.stock");
        assertThat(alarms(write(3, dump -> dump.moving().threads(1, "http", "RUNNABLE", READ, STOCK, SERVLET))))
                .isEmpty();
    }

    @Test
    void theApplicationIsGuessedFromMainAndAppOverrulesThat() throws IOException {
        Path file = write(
                1,
                dump -> dump.thread(
                                "main",
                                "TIMED_WAITING",
                                SLEEP,
                                "org.odd.Lib.nap(Lib.java:1)",
                                REFRESH,
                                has("a1"),
                                "com.acme.Shop.main(Shop.java:9)")
                        .threads(2, "http", "BLOCKED", STOCK, wants("a1")));

        assertThat(alarms(file)).containsExactly("lock-contention com.acme.Shop.refresh");
        assertThat(alarms(file, "--app", "org.odd")).containsExactly("lock-contention org.odd.Lib.nap");
    }

    private Path write(int dumps, UnaryOperator<JstackDraft> threads) throws IOException {
        return Files.writeString(
                folder.resolve("dumps.txt"),
                IntStream.range(0, dumps)
                        .mapToObj(
                                second -> threads.apply(new JstackDraft(second)).toString())
                        .collect(Collectors.joining()));
    }

    private static List<String> alarms(Object... arguments) throws IOException {
        List<String> alarms = new ArrayList<>();
        Object[] command = Stream.concat(Stream.of("report", "--json"), Stream.of(arguments))
                .toArray();
        for (JsonNode finding : Outcome.of(command).json().path("findings")) {
            if (!finding.path("severity").asText().equals("info")) {
                alarms.add(finding.path("kind").asText() + " "
                        + finding.at("/culprit/method").asText());
            }
        }
        return alarms;
    }
}
