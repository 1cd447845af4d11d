package dev.qtrace.benchmarks.workloads;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** A Tomcat whose requests all wait for a monitor, whose owner waits for good. Its own threads go on ticking. */
public final class HungServer extends HttpServlet {
    private static final long serialVersionUID = 1;
    private static final int REQUESTS = 8;
    private static final Object CATALOG = new Object();
    private static final CountDownLatch ARRIVED = new CountDownLatch(REQUESTS);
    private static final CountDownLatch LOADED = new CountDownLatch(1);

    /** Prints a line once it hangs, and ends with its input. */
    public static void main(String[] arguments) throws Exception {
        int port = WebServer.listen(new HungServer());
        List<Socket> clients = new ArrayList<>();
        while (clients.size() < REQUESTS) {
            Socket client = new Socket(InetAddress.getLoopbackAddress(), port);
            client.getOutputStream().write(WebServer.REQUEST);
            clients.add(client);
        }
        ARRIVED.await();
        System.out.println(clients.size() + " requests hang");
        System.in.readAllBytes();
        System.exit(0);
    }

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        ARRIVED.countDown();
        synchronized (CATALOG) {
            try {
                LOADED.await();
            } catch (InterruptedException e) {
                throw new IOException(e);
            }
        }
    }
}
