package dev.qtrace.samples.stalls;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;

/** Stands in for a remote database: on a loopback port, it answers each line after 20 ms. */
final class Database {
    private Database() {}

    /** Returns its port. */
    static int start(Scenario scenario) throws IOException {
        ServerSocket server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
        scenario.thread("database", () -> {
            while (true) {
                Socket client = server.accept();
                scenario.thread("database-session", () -> serve(client));
            }
        });
        return server.getLocalPort();
    }

    private static void serve(Socket client) throws IOException, InterruptedException {
        try (client) {
            BufferedReader rows =
                    new BufferedReader(new InputStreamReader(client.getInputStream(), StandardCharsets.UTF_8));
            while (rows.readLine() != null) {
                Thread.sleep(20);
                client.getOutputStream().write('+');
            }
        }
    }
}
