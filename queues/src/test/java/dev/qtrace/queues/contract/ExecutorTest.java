package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Delayed;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExecutorTest {
    private final AtomicInteger runs = new AtomicInteger();

    @ParameterizedTest
    @MethodSource(Subjects.WORK_QUEUES)
    void aPoolRunsEachTaskOnceAndLetsIdleWorkersGo(Subject subject) throws InterruptedException {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                2, 4, 5, MILLISECONDS, subject.createBlocking(), new ThreadPoolExecutor.CallerRunsPolicy());
        pool.allowCoreThreadTimeOut(true);
        for (int task = 0; task < 2000; task++) {
            pool.execute(new Task(task, runs::incrementAndGet));
        }
        Actor.awaitThat("all have run, and the workers have gone", () -> runs.get() >= 2000 && pool.getPoolSize() == 0);
        pool.shutdown();
        assertThat(pool.awaitTermination(Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
        assertThat(runs).hasValue(2000);
    }

    @ParameterizedTest
    @MethodSource(Subjects.WORK_QUEUES)
    void aBusyPoolQueuesWhatFitsAndHandsItBackOnShutdown(Subject subject) throws InterruptedException {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(1, 1, 0, SECONDS, subject.createBlocking());
        CountDownLatch busy = new CountDownLatch(1);
        pool.execute(new FutureTask<>(() -> busy.await(1, DAYS)));
        List<Runnable> queued = new ArrayList<>();
        while (queued.size() < Math.min(subject.capacity(), 20)) {
            Task task = new Task(queued.size(), runs::incrementAndGet);
            pool.execute(task);
            queued.add(task);
        }
        if (queued.size() == subject.capacity()) {
            assertThatThrownBy(() -> pool.execute(new Task(99, runs::incrementAndGet)))
                    .isInstanceOf(RejectedExecutionException.class);
        }
        if (!queued.isEmpty()) {
            assertThat(pool.remove(queued.remove(queued.size() / 2))).isTrue();
        }
        assertThat(pool.shutdownNow()).isEqualTo(queued);
        assertThat(pool.awaitTermination(Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
        assertThat(runs).hasValue(0);
    }

    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void aPoolRunsDelayedTasks(Subject subject) throws InterruptedException {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(2, 2, 0, SECONDS, subject.createBlocking());
        pool.prestartAllCoreThreads();
        for (int task = 0; task < 100; task++) {
            pool.execute(new Task(task, runs::incrementAndGet));
        }
        pool.shutdown();
        assertThat(pool.awaitTermination(Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
        assertThat(runs).hasValue(100);
    }

    private record Task(int priority, Runnable work) implements Runnable, Delayed {
        @Override
        public void run() {
            work.run();
        }

        @Override
        public long getDelay(TimeUnit unit) {
            return 0;
        }

        @Override
        public int compareTo(Delayed other) {
            return Integer.compare(priority, ((Task) other).priority);
        }
    }
}
