package dev.qtrace.programs.tracing;

import java.util.AbstractQueue;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Queues that no table in the agent can know, and collections that it must leave alone. */
final class HomeMadeQueues {
    private static final int CAPACITY = 16;

    private HomeMadeQueues() {}

    static Subject lockedQueue() {
        LockedQueue queue = new LockedQueue();
        return Subject.of(queue).put("put", queue::put).poll("take", queue::take);
    }

    static Subject monitorQueue() {
        MonitorQueue queue = new MonitorQueue();
        return Subject.of(queue).put("put", queue::put).poll("take", queue::take);
    }

    static Subject casStack() {
        return Subject.of(new CasStack());
    }

    static Subject monitorMailbox() {
        MonitorMailbox mailbox = new MonitorMailbox();
        return new Subject(mailbox)
                .offer("offer", mailbox::offer)
                .put("put", mailbox::send)
                .poll("poll", mailbox::poll)
                .poll("take", mailbox::receive)
                .searching(mailbox::contains);
    }

    static Subject lockedConveyor() {
        LockedConveyor conveyor = new LockedConveyor();
        return new Subject(conveyor)
                .offer("offer", conveyor::tryLoad)
                .put("put", conveyor::load)
                .poll("poll", conveyor::tryUnload)
                .poll("take", conveyor::unload)
                .searching(conveyor::contains);
    }

    static Subject plainArrayDeque() {
        return unshared(new ArrayDeque<>());
    }

    @SuppressWarnings("JdkObsolete") // Applications use it as a queue all the same.
    static Subject plainLinkedList() {
        return unshared(new LinkedList<>());
    }

    static Subject plainPriorityQueue() {
        return unshared(new PriorityQueue<>());
    }

    static Subject plainHomeMadeQueue() {
        return unshared(new PlainQueue());
    }

    private static Subject unshared(Queue<Item> queue) {
        return Subject.of(queue).threads(0, 0);
    }

    /** A {@code Queue} that is not thread-safe. */
    private static final class PlainQueue extends AbstractQueue<Item> {
        private final Queue<Item> items = new ArrayDeque<>();

        @Override
        public boolean offer(Item item) {
            return items.offer(item);
        }

        @Override
        public Item poll() {
            return items.poll();
        }

        @Override
        public Item peek() {
            return items.peek();
        }

        @Override
        public int size() {
            return items.size();
        }

        @Override
        public Iterator<Item> iterator() {
            return items.iterator();
        }
    }

    /** Has only what the tests call. */
    abstract static class BareQueue extends AbstractQueue<Item> {
        @Override
        public Item peek() {
            throw new UnsupportedOperationException();
        }

        @Override
        public int size() {
            throw new AssertionError("The agent called size()");
        }

        @Override
        public Iterator<Item> iterator() {
            throw new AssertionError("The agent called iterator()");
        }
    }

    static final class LockedQueue extends BareQueue {
        private final Queue<Item> items = new ArrayDeque<>();
        private final ReentrantLock lock = new ReentrantLock();
        private final Condition room = lock.newCondition();
        private final Condition work = lock.newCondition();

        @Override
        public boolean offer(Item item) {
            lock.lock();
            try {
                work.signal();
                return items.size() < CAPACITY && items.add(item);
            } finally {
                lock.unlock();
            }
        }

        public void put(Item item) throws InterruptedException {
            lock.lockInterruptibly();
            try {
                while (!offer(item)) {
                    room.await();
                }
            } finally {
                lock.unlock();
            }
        }

        @Override
        public Item poll() {
            lock.lock();
            try {
                room.signal();
                return items.poll();
            } finally {
                lock.unlock();
            }
        }

        public Item take() throws InterruptedException {
            lock.lockInterruptibly();
            try {
                while (items.isEmpty()) {
                    work.await();
                }
                return poll();
            } finally {
                lock.unlock();
            }
        }

        @Override
        public boolean remove(Object wanted) {
            lock.lock();
            try {
                return items.remove(wanted);
            } finally {
                lock.unlock();
            }
        }
    }

    static final class MonitorQueue extends BareQueue {
        private final Queue<Item> items = new ArrayDeque<>();

        @Override
        public boolean offer(Item item) {
            synchronized (items) {
                items.notifyAll();
                return items.size() < CAPACITY && items.add(item);
            }
        }

        public void put(Item item) throws InterruptedException {
            synchronized (items) {
                while (items.size() == CAPACITY) {
                    items.wait();
                }
                items.add(item);
                items.notifyAll();
            }
        }

        @Override
        public Item poll() {
            synchronized (items) {
                items.notifyAll();
                return items.poll();
            }
        }

        public Item take() throws InterruptedException {
            synchronized (items) {
                while (items.isEmpty()) {
                    items.wait();
                }
                items.notifyAll();
                return items.poll();
            }
        }

        @Override
        public boolean remove(Object wanted) {
            synchronized (items) {
                return items.remove(wanted);
            }
        }
    }

    /** Treiber's stack. {@code interference} runs between reading the top and the CAS of an offer. */
    static final class CasStack extends BareQueue {
        private final AtomicReference<Node> top = new AtomicReference<>();
        volatile Runnable interference = () -> {};

        @Override
        public boolean offer(Item item) {
            while (true) {
                Node below = top.get();
                interference.run();
                if (top.compareAndSet(below, new Node(item, below))) {
                    return true;
                }
            }
        }

        @Override
        public Item poll() {
            while (true) {
                Node node = top.get();
                if (node == null) {
                    return null;
                }
                if (top.compareAndSet(node, node.below)) {
                    return node.item;
                }
            }
        }

        private static final class Node {
            final Item item;
            final Node below;

            Node(Item item, Node below) {
                this.item = item;
                this.below = below;
            }
        }
    }

    /** Not a {@code Queue}. Its methods' names say what they do. */
    static final class MonitorMailbox {
        private final Queue<Item> items = new ArrayDeque<>();

        public synchronized boolean offer(Item item) {
            notifyAll();
            return items.size() < CAPACITY && items.add(item);
        }

        public synchronized void send(Item item) throws InterruptedException {
            while (items.size() == CAPACITY) {
                wait();
            }
            items.add(item);
            notifyAll();
        }

        public synchronized Item poll() {
            notifyAll();
            return items.poll();
        }

        public synchronized Item receive() throws InterruptedException {
            while (items.isEmpty()) {
                wait();
            }
            return poll();
        }

        public synchronized boolean contains(Object wanted) {
            return items.contains(wanted);
        }
    }

    /** Not a {@code Queue}. Only its methods' shapes say what they do. */
    static final class LockedConveyor {
        private final Queue<Item> items = new ArrayDeque<>();
        private final Lock lock = new ReentrantLock();
        private final Condition changed = lock.newCondition();

        public boolean tryLoad(Item item) {
            lock.lock();
            try {
                changed.signalAll();
                return items.size() < CAPACITY && items.add(item);
            } finally {
                lock.unlock();
            }
        }

        public void load(Item item) throws InterruptedException {
            lock.lock();
            try {
                while (items.size() == CAPACITY) {
                    changed.await();
                }
                items.add(item);
                changed.signalAll();
            } finally {
                lock.unlock();
            }
        }

        public Item tryUnload() {
            lock.lock();
            try {
                changed.signalAll();
                return items.poll();
            } finally {
                lock.unlock();
            }
        }

        public Item unload() throws InterruptedException {
            lock.lock();
            try {
                while (items.isEmpty()) {
                    changed.await();
                }
                changed.signalAll();
                return items.poll();
            } finally {
                lock.unlock();
            }
        }

        public boolean contains(Object wanted) {
            lock.lock();
            try {
                return items.contains(wanted);
            } finally {
                lock.unlock();
            }
        }
    }
}
