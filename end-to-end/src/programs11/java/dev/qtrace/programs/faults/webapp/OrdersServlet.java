package dev.qtrace.programs.faults.webapp;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.AbstractQueue;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Shows the agent its classes in every way: as queues, elements, tasks, threads, exceptions and frames. */
public final class OrdersServlet extends HttpServlet {
    private static final long serialVersionUID = 1;

    private final transient BlockingQueue<Order> subclassed = new OrderQueue();
    private final transient Queue<Order> homeMade = new HomeMadeQueue();
    private final transient ExecutorService pool = Executors.newSingleThreadExecutor(OwnThread::new);

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
            throws IOException, ServletException {
        try {
            pool.submit(() -> subclassed.add(new Order())).get();
            homeMade.add(subclassed.take());
            Order order = homeMade.remove();
            if (subclassed.poll(250, TimeUnit.MILLISECONDS) == null && failsInPool() && outlivesUs(order)) {
                response.getWriter().print("served");
            }
        } catch (InterruptedException | ExecutionException failure) {
            throw new ServletException(failure);
        }
    }

    private boolean failsInPool() throws InterruptedException {
        try {
            pool.submit(OrdersServlet::refuse).get();
            return false;
        } catch (ExecutionException expected) {
            return true;
        }
    }

    private static void refuse() {
        throw new OrderRefused();
    }

    /** A JDK queue that is made here and kept by the container holds nothing of ours, untraced. */
    private boolean outlivesUs(Order order) {
        Queue<Object> kept = new LinkedBlockingQueue<>(List.of("left behind"));
        getServletContext().setAttribute("kept", kept);
        return kept.add(order) && kept.remove(order);
    }

    @Override
    public void destroy() {
        pool.shutdown();
        try {
            pool.awaitTermination(1, TimeUnit.MINUTES);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static final class Order {}

    private static final class OrderRefused extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private static final class OwnThread extends Thread {
        OwnThread(Runnable work) {
            super(work, "orders");
        }
    }

    private static final class OrderQueue extends LinkedBlockingQueue<Order> {
        private static final long serialVersionUID = 1;
    }

    private static final class HomeMadeQueue extends AbstractQueue<Order> {
        private final Queue<Order> orders = new ArrayDeque<>();

        @Override
        public synchronized boolean offer(Order order) {
            return orders.offer(order);
        }

        @Override
        public synchronized Order poll() {
            return orders.poll();
        }

        @Override
        public synchronized Order peek() {
            return orders.peek();
        }

        @Override
        public synchronized int size() {
            return orders.size();
        }

        @Override
        public synchronized Iterator<Order> iterator() {
            return List.copyOf(orders).iterator();
        }
    }
}
