package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.state.QueueUse;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Counts the rejections of a pool whose class an attach has left alone. They show in the pool's queue: the JDK's pool
 * rejects a task when an offer fails and it may start no more threads, and Tomcat's when its second try fails too.
 * That holds whatever the pool's handler is. A thread that starts or ends at that moment can put the count off by one.
 */
public final class Rejections {
    /** The low bits of a pool's control word are its number of workers. The word is negative while the pool runs. */
    private static final int WORKERS = (1 << 29) - 1;

    public static volatile boolean jdkPoolLacksProbes;
    public static volatile boolean tomcatPoolLacksProbes;

    private Rejections() {}

    static void afterRefusal(QueueUse use) {
        WeakReference<Object> executor = use.queue.executor;
        Object pool = executor == null || !jdkPoolLacksProbes ? null : executor.get();
        Object control = JdkField.POOL_CONTROL.of(pool);
        int word = control instanceof AtomicInteger ? ((AtomicInteger) control).get() : 0;
        if (word < 0 && JdkField.POOL_MAXIMUM.isIn(pool) && (word & WORKERS) >= JdkField.POOL_MAXIMUM.intOf(pool)) {
            use.counts[Counts.REJECTED]++;
            Object handler = JdkField.POOL_HANDLER.of(pool);
            if (handler != null && use.queue.rejectPolicy == null) {
                use.queue.rejectPolicy = handler.getClass().getName();
            }
        }
    }

    public static void afterSecondTry(QueueUse use) {
        if (tomcatPoolLacksProbes) {
            use.countOutermost(Counts.REJECTED);
        }
    }
}
