package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.HOURS;

import com.zaxxer.hikari.util.ConcurrentBag;
import com.zaxxer.hikari.util.ConcurrentBag.IConcurrentBagEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.pool2.BasePooledObjectFactory;
import org.apache.commons.pool2.PooledObject;
import org.apache.commons.pool2.impl.DefaultPooledObject;
import org.apache.commons.pool2.impl.GenericObjectPool;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import org.apache.tomcat.util.threads.TaskQueue;
import org.apache.tomcat.util.threads.ThreadPoolExecutor;

/** Exhausts real libraries' pools, through their public interfaces. */
public final class LibraryPools {
    private static final long HOLD_MILLIS = 120;
    private static final List<Object> KEPT = new ArrayList<>();

    private LibraryPools() {}

    public static void main(String[] arguments) throws Exception {
        hikariBag();
        commonsPool();
        tomcatExecutor();
    }

    private static void hikariBag() throws Exception {
        ConcurrentBag<Connection> bag = new ConcurrentBag<>(waiting -> {});
        KEPT.add(bag);
        bag.add(new Connection());
        for (int i = 0; i < 100; i++) {
            bag.requite(bag.borrow(1, HOURS));
        }
        Connection only = bag.borrow(1, HOURS);
        Actor borrower = Actor.start("bag-borrower", () -> bag.requite(bag.borrow(1, HOURS)));
        borrower.stayBlockedIn("borrow", HOLD_MILLIS);
        bag.requite(only);
        borrower.join();
    }

    private static void commonsPool() throws Exception {
        GenericObjectPoolConfig<Object> config = new GenericObjectPoolConfig<>();
        config.setMaxTotal(1);
        config.setJmxEnabled(false);
        GenericObjectPool<Object> pool = new GenericObjectPool<>(new Parsers(), config);
        KEPT.add(pool);
        pool.addObject();
        for (int i = 0; i < 100; i++) {
            pool.returnObject(pool.borrowObject());
        }
        Object only = pool.borrowObject();
        Actor borrower = Actor.start("pool-borrower", () -> pool.returnObject(pool.borrowObject()));
        borrower.stayBlockedIn("takeFirst", HOLD_MILLIS);
        pool.returnObject(only);
        borrower.join();
    }

    /** Four tasks start the four threads, and the other 30 are queued. */
    private static void tomcatExecutor() throws Exception {
        TaskQueue queue = new TaskQueue();
        ThreadPoolExecutor pool = new ThreadPoolExecutor(0, 4, 1, HOURS, queue, Pools.named("http-exec"));
        queue.setParent(pool);
        KEPT.add(pool);
        Semaphore gate = new Semaphore(0);
        CountDownLatch done = new CountDownLatch(34);
        for (int i = 0; i < 34; i++) {
            pool.execute(() -> {
                gate.acquireUninterruptibly();
                done.countDown();
            });
        }
        Console.print("tomcat.queued", queue.size());
        gate.release(34);
        done.await();
    }

    private static final class Connection implements IConcurrentBagEntry {
        private final AtomicInteger state = new AtomicInteger();

        @Override
        public boolean compareAndSet(int expected, int next) {
            return state.compareAndSet(expected, next);
        }

        @Override
        public void setState(int next) {
            state.set(next);
        }

        @Override
        public int getState() {
            return state.get();
        }
    }

    private static final class Parsers extends BasePooledObjectFactory<Object> {
        @Override
        public Object create() {
            return new Object();
        }

        @Override
        public PooledObject<Object> wrap(Object parser) {
            return new DefaultPooledObject<>(parser);
        }
    }
}
