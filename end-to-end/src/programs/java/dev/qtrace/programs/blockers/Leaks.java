package dev.qtrace.programs.blockers;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Resource pools that are no queues, each with one resource, which a thread keeps while another waits for it. */
public final class Leaks {
    private Leaks() {}

    public static void main(String[] args) throws Exception {
        Stage stage = new Stage(false);
        Sessions sessions = new Sessions();
        stage.start("tidy", () -> sessions.giveBack(sessions.borrow())).join();
        List<Object> kept = new ArrayList<>();
        stage.start("leaker", () -> kept.add(keep(sessions))).join();
        stage.start("bystander", () -> keep(new Sessions())).join();
        stage.start("borrower", () -> sessions.giveBack(sessions.borrow()));

        Connections connections = new Connections();
        Object first = connections.lease().get();
        Thread heir = stage.start("heir", () -> inherit(connections));
        while (heir.getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        connections.release(first);
        heir.join();
        for (int caller = 1; caller <= 2; caller++) {
            stage.start("caller-" + caller, () -> connections.lease().get());
        }

        stage.awaitCue();
        sessions.giveBack(kept.get(0));
        stage.awaitCue();
    }

    private static Object keep(Sessions sessions) throws InterruptedException {
        return sessions.borrow();
    }

    private static void inherit(Connections connections) throws InterruptedException, ExecutionException {
        connections.lease().get();
    }

    /** Its borrowers wait on one condition. */
    private static final class Sessions {
        private static final List<Sessions> ALL = new ArrayList<>();

        private final Lock lock = new ReentrantLock();
        private final Condition free = lock.newCondition();
        private final Set<Object> leased = new HashSet<>();
        private final Deque<Object> idle = new ArrayDeque<>();

        Sessions() {
            ALL.add(this);
            idle.add(new Object());
        }

        Object borrow() throws InterruptedException {
            lock.lock();
            try {
                while (idle.isEmpty()) {
                    free.await();
                }
                Object session = idle.removeFirst();
                leased.add(session);
                return session;
            } finally {
                lock.unlock();
            }
        }

        void giveBack(Object session) {
            lock.lock();
            try {
                leased.remove(session);
                idle.addFirst(session);
                free.signal();
            } finally {
                lock.unlock();
            }
        }
    }

    /** Each borrower waits on a future, and the thread that returns a connection leases it to the next. */
    private static final class Connections {
        private final Lock lock = new ReentrantLock();
        private final Set<Object> leased = new HashSet<>();
        private final Deque<Object> idle = new ArrayDeque<>();
        private final Deque<CompletableFuture<Object>> requests = new ArrayDeque<>();

        Connections() {
            idle.add(new Object());
        }

        CompletableFuture<Object> lease() {
            CompletableFuture<Object> request = new CompletableFuture<Object>() {
                @Override
                public Object get() throws InterruptedException, ExecutionException {
                    return super.get();
                }
            };
            lock.lock();
            try {
                requests.add(request);
                serve();
            } finally {
                lock.unlock();
            }
            return request;
        }

        void release(Object connection) {
            lock.lock();
            try {
                leased.remove(connection);
                idle.addFirst(connection);
                serve();
            } finally {
                lock.unlock();
            }
        }

        private void serve() {
            if (!idle.isEmpty() && !requests.isEmpty()) {
                Object connection = idle.removeFirst();
                leased.add(connection);
                requests.removeFirst().complete(connection);
            }
        }
    }
}
