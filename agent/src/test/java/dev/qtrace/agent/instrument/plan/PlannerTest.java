package dev.qtrace.agent.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.acme.Shelves;
import dev.qtrace.agent.probe.catalog.Family;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;

class PlannerTest {
    private static final Glob NOTHING = new Glob(List.of());

    private final Planner planner = planner(NOTHING, NOTHING);

    @Test
    void aKnownQueueGetsItsRowAndItsOperations() throws IOException {
        Plan plan = plan(planner, ArrayBlockingQueue.class);

        assertThat(plan.row.family.order).isEqualTo(Family.Order.FIFO);
        assertThat(plan.reportsCreation).isTrue();
        assertThat(kindOf(plan, "put(Ljava/lang/Object;)V")).isEqualTo(OperationKind.PUT);
        assertThat(kindOf(plan, "clear()V")).isEqualTo(OperationKind.PURGE);
        assertThat(kindOf(plan, "enqueue(Ljava/lang/Object;)V")).isNull();
    }

    @Test
    void anUnknownQueueIsTracedOnlyIfItLooksThreadSafe() throws IOException {
        assertThat(plan(planner, Shelves.Locked.class).row).isSameAs(Families.OTHER_QUEUE);
        assertThat(plan(planner, Shelves.LockFree.class).row).isSameAs(Families.OTHER_QUEUE);
        assertThat(plan(planner, Shelves.Plain.class)).isNull();
    }

    @Test
    void aBridgeMethodIsNoSecondOperation() throws IOException {
        Plan plan = plan(planner, Shelves.Locked.class);

        assertThat(kindOf(plan, "offer(Ljava/lang/String;)Z")).isEqualTo(OperationKind.OFFER);
        assertThat(kindOf(plan, "offer(Ljava/lang/Object;)Z")).isNull();
    }

    @Test
    void anIteratorOperatesOnTheQueueAroundIt() throws IOException {
        plan(planner, Shelves.Locked.class);
        Plan plan = plan(planner, Shelves.Locked.Cursor.class);

        assertThat(plan.queueField).isEqualTo("this$0");
        assertThat(kindOf(plan, "remove()V")).isEqualTo(OperationKind.REMOVE);
    }

    @Test
    void aSubclassOfAKnownQueueAndAnOrdinaryClassAreLeftAlone() throws IOException {
        assertThat(plan(planner, Shelves.Named.class)).isNull();
        assertThat(plan(planner, Shelves.Mailbox.class)).isNull();
        assertThat(plan(planner, ArrayList.class)).isNull();
    }

    @Test
    void anExecutorGetsHooksAndKeepsItsLocks() throws IOException {
        Plan plan = plan(planner, ThreadPoolExecutor.class);

        assertThat(plan.rewritesCallSites).isFalse();
        assertThat(Hooks.of(plan.shape, plan.shape.methods.get("reject(Ljava/lang/Runnable;)V")))
                .isNotNull();
    }

    @Test
    void includeNamesAClassAndExcludeOverrulesIt() throws IOException {
        Glob mailbox = new Glob(List.of("com.acme.*Mailbox"));

        assertThat(plan(planner(mailbox, NOTHING), Shelves.Mailbox.class).row).isSameAs(Families.INCLUDED);
        assertThat(plan(planner(mailbox, mailbox), Shelves.Mailbox.class)).isNull();
        assertThat(plan(planner(NOTHING, new Glob(List.of("java.*"))), ArrayBlockingQueue.class))
                .isNull();
    }

    private static OperationKind kindOf(Plan plan, String method) {
        return plan.kindOf(plan.shape.methods.get(method));
    }

    private static Plan plan(Planner planner, Class<?> type) throws IOException {
        try (InputStream bytes =
                ClassLoader.getSystemResourceAsStream(type.getName().replace('.', '/') + ".class")) {
            return planner.plan(type.getClassLoader(), new ClassReader(bytes));
        }
    }

    private static Planner planner(Glob include, Glob exclude) {
        return new Planner(new Selection(include, exclude, false));
    }
}
