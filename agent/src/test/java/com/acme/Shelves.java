package com.acme;

import java.util.AbstractQueue;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/** An application's own classes, for the tests of planning and rewriting. */
public final class Shelves {
    private Shelves() {}

    /** A queue with no thread safety. */
    public static class Plain extends AbstractQueue<String> {
        private final ArrayDeque<String> items = new ArrayDeque<>();

        @Override
        public boolean offer(String item) {
            return items.offer(item);
        }

        @Override
        public String poll() {
            return items.poll();
        }

        @Override
        public String peek() {
            return items.peek();
        }

        @Override
        public Iterator<String> iterator() {
            return items.iterator();
        }

        @Override
        public int size() {
            return items.size();
        }
    }

    /** Holds one item under a lock. Its {@code poll} waits for one. */
    public static final class Locked extends AbstractQueue<String> {
        private final ReentrantLock lock = new ReentrantLock();
        private final Condition filled = lock.newCondition();
        private final int capacity = Integer.parseInt("1");
        private String item;

        @Override
        public boolean add(String offered) {
            if (!offer(offered)) {
                throw new IllegalStateException("holds " + capacity);
            }
            return true;
        }

        @Override
        public boolean offer(String offered) {
            lock.lock();
            try {
                if (item != null) {
                    return false;
                }
                item = offered.intern();
                filled.signal();
                return true;
            } finally {
                lock.unlock();
            }
        }

        @Override
        public String poll() {
            lock.lock();
            try {
                while (item == null) {
                    filled.awaitUninterruptibly();
                }
                String taken = item;
                item = null;
                return taken;
            } finally {
                lock.unlock();
            }
        }

        @Override
        public String peek() {
            return item;
        }

        @Override
        public int size() {
            return item == null ? 0 : 1;
        }

        @Override
        public Iterator<String> iterator() {
            return new Cursor();
        }

        /** Nested, as most queues' iterators are. */
        public final class Cursor implements Iterator<String> {
            @Override
            public boolean hasNext() {
                return item != null;
            }

            @Override
            public String next() {
                return item;
            }

            @Override
            public void remove() {
                item = null;
            }
        }
    }

    /** Holds one item, without a lock. */
    public static final class LockFree extends Plain {
        private final AtomicReference<String> item = new AtomicReference<>();

        @Override
        public boolean offer(String offered) {
            return item.compareAndSet(null, offered);
        }
    }

    /** Only a known queue under another name. */
    public static final class Named extends LinkedBlockingQueue<String> {
        private static final long serialVersionUID = 1;
    }

    /** No {@code Queue}, and it holds wide values. */
    public static final class Mailbox implements LongSupplier {
        private long letters;

        public synchronized void send(long count, double urgency) {
            letters += count * (long) urgency;
        }

        public synchronized long receive() {
            return letters;
        }

        @Override
        public long getAsLong() {
            send(1L << 40, 2);
            return receive();
        }
    }
}
