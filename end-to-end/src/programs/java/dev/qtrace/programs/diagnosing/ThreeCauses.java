package dev.qtrace.programs.diagnosing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * A pool whose tasks take 5 ms. After a line of input, ten of them take 300 ms instead: five at a monitor, three in a read from a
 * socket, and two at a semaphore. The main thread is the one that they wait for.
 */
public final class ThreeCauses {
    private static final int QUICK_MILLIS = 5;
    private static final int SLOW_MILLIS = 300;
    private static final ExecutorService orders = Executors.newFixedThreadPool(2);
    private static final Object catalog = new Object();
    private static final Semaphore connections = new Semaphore(1);

    private ThreeCauses() {}

    public static void main(String[] arguments) throws Exception {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket client = new Socket(server.getInetAddress(), server.getLocalPort());
                Socket peer = server.accept()) {
            quickTasks();
            System.out.println("ready");
            while (!input.ready()) {
                quickTasks();
            }
            for (char cause : "LILSLILSLI".toCharArray()) {
                if (cause == 'L') {
                    synchronized (catalog) {
                        holdUp(ThreeCauses::stock);
                    }
                } else if (cause == 'I') {
                    holdUp(() -> price(client));
                    peer.getOutputStream().write(0);
                } else {
                    connections.acquire();
                    holdUp(ThreeCauses::save);
                    connections.release();
                }
                quickTasks();
            }
            System.out.println("done");
        }
        orders.shutdown();
    }

    private static void holdUp(Callable<Integer> task) throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(1);
        Object unused = orders.submit(() -> {
            begun.countDown();
            return task.call();
        });
        begun.await();
        Thread.sleep(SLOW_MILLIS);
    }

    private static void quickTasks() throws Exception {
        for (int task = 0; task < 20; task++) {
            orders.submit(ThreeCauses::pack).get();
        }
    }

    private static int pack() throws InterruptedException {
        Thread.sleep(QUICK_MILLIS);
        return 0;
    }

    private static int stock() {
        synchronized (catalog) {
            return 0;
        }
    }

    private static int price(Socket client) throws IOException {
        return client.getInputStream().read();
    }

    private static int save() throws InterruptedException {
        connections.acquire();
        connections.release();
        return 0;
    }
}
