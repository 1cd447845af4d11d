package dev.qtrace.agent.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import com.acme.Shelves;
import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.instrument.plan.Glob;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Planner;
import dev.qtrace.agent.instrument.plan.Selection;
import dev.qtrace.agent.instrument.rewrite.ClassRewriter;
import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.FutureTask;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.objectweb.asm.ClassReader;

/** Rewrites small classes and loads them, which verifies them, and runs them against the real probes. */
@ExtendWith(WithProbes.class)
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RewritingTest {
    private final ClassLoader loader = new RewritingLoader();

    @AfterEach
    void noProbeFailed() {
        assertThat(Faults.fault).isNull();
    }

    @Test
    void elementsPassUnchangedAndCountOnceHoweverTheCallsNest() throws Exception {
        Queue<String> queue = make(Shelves.Locked.class);

        assertThat(queue.add("a")).isTrue();
        assertThat(queue.offer("b")).isFalse();
        assertThat(queue.poll()).isSameAs("a");

        assertThat(counts(Counts.ENQUEUED, Counts.FAILED_OFFERS, Counts.DEQUEUED))
                .containsExactly(1, 1, 1);
        assertThat(use().queue.sawConstructor).isTrue();
        assertThat(use().queue.capacity).isEqualTo(1);
    }

    @Test
    void exceptionsPassUnchangedAndEndTheOperation() throws Exception {
        Queue<String> queue = make(Shelves.Locked.class);

        assertThatNullPointerException().isThrownBy(() -> queue.add(null));
        queue.add("a");
        assertThatIllegalStateException().isThrownBy(() -> queue.add("b")).withMessage("holds 1");

        assertThat(counts(Counts.ENQUEUED, Counts.FAILED_OFFERS)).containsExactly(1, 1);
        assertThat(use().isActive()).isFalse();
    }

    @Test
    void whatAnIteratorRemovesCountsForItsQueue() throws Exception {
        Queue<String> queue = make(Shelves.Locked.class);
        queue.add("a");

        Iterator<String> all = queue.iterator();
        all.next();
        all.remove();

        assertThat(counts(Counts.REMOVED, Counts.DEQUEUED)).containsExactly(1, 0);
    }

    @Test
    void anAwaitIsAWaitThatKnowsWhoEndedIt() throws Exception {
        Queue<String> queue = make(Shelves.Locked.class);
        FutureTask<String> taken = new FutureTask<>(queue::poll);
        Thread consumer = new Thread(taken);
        consumer.start();
        while (consumer.getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        ThreadState waiter = ThreadTable.find(JdkInternals.id(consumer));
        assertThat(waiter.unclaimedSince).isNotEqualTo(ThreadState.NOT_WAITING);

        queue.add("a");

        assertThat(taken.get()).isEqualTo("a");
        assertThat(waiter.current.counts[Counts.WAITS + WaitReason.EMPTY]).isEqualTo(1);
        assertThat(waiter.wokenBy).isEqualTo(ThreadTable.current().id);
    }

    @Test
    void aCasKeepsItsResultAndIsCountedAsWonOrLost() throws Exception {
        Queue<String> queue = make(Shelves.LockFree.class);

        assertThat(List.of(queue.offer("a"), queue.offer("b"), queue.offer("c")))
                .containsExactly(true, false, false);
        assertThat(Arrays.stream(use().cas).filter(count -> count > 0)).containsExactly(2, 1);
    }

    @Test
    void wideArgumentsAndResultsSurviveInAnIncludedClass() throws Exception {
        LongSupplier mailbox = make(Shelves.Mailbox.class);

        assertThat(mailbox.getAsLong()).isEqualTo(1L << 41);
        assertThat(counts(Counts.ENQUEUED, Counts.DEQUEUED)).containsExactly(1, 1);
    }

    @Test
    void fullDetailGivesTheStepsInOrder() throws Exception {
        ProbeState.start(Detail.FULL, true);
        Queue<String> queue = make(Shelves.Locked.class);

        queue.offer("a");

        assertThat(Stream.iterate(Event.drain(), Objects::nonNull, event -> event.next)
                        .filter(Step.class::isInstance)
                        .map(step -> ((Step) step).kind.label + " " + ((Step) step).name))
                .containsExactly(
                        "call offer", "lock lock", "acquire lock", "signal filled", "release lock", "return offer");
    }

    @Test
    void rewrittenCodeStillWorksWhenTracingHasStopped() throws Exception {
        Queue<String> queue = make(Shelves.Locked.class);
        queue.add("a");

        ProbeState.stop();

        assertThat(queue.poll()).isEqualTo("a");
        assertThat(ThreadTable.current()).isNull();
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The class is another loader's.
    private <T> T make(Class<?> fixture) throws ReflectiveOperationException {
        return (T) loader.loadClass(fixture.getName()).getConstructor().newInstance();
    }

    private static QueueUse use() {
        return ThreadTable.current().current;
    }

    private static long[] counts(int... counters) {
        return Arrays.stream(counters)
                .mapToLong(counter -> use().counts[counter])
                .toArray();
    }

    /** Defines the fixtures anew, as the transformer would have them. */
    private static final class RewritingLoader extends ClassLoader {
        private final Planner planner =
                new Planner(new Selection(new Glob(List.of("*Mailbox")), new Glob(List.of()), false));

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith(Shelves.class.getName()) || findLoadedClass(name) != null) {
                return super.loadClass(name, resolve);
            }
            try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
                byte[] bytes = rewrite(name, file.readAllBytes());
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }

        private byte[] rewrite(String name, byte[] bytes) {
            ClassReader reader = new ClassReader(bytes);
            Plan plan = planner.plan(this, reader);
            if (plan != null && plan.row != null) {
                QueueClasses.declare(new Declaration(name, this, plan.row.family, plan.shape.fields, false, true));
            }
            return plan == null ? bytes : ClassRewriter.rewrite(reader, plan, Tracing.steps);
        }
    }
}
