package dev.qtrace.samples.stalls;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;

/** One connection to the {@link Database}. */
final class Store {
    private final Socket connection;

    Store(int port) throws IOException {
        connection = new Socket(InetAddress.getLoopbackAddress(), port);
        connection.setTcpNoDelay(true);
    }

    void save(String[] order) throws IOException {
        connection.getOutputStream().write((String.join("\t", order) + "\n").getBytes(StandardCharsets.UTF_8));
        if (connection.getInputStream().read() < 0) {
            throw new EOFException("the database closed the connection");
        }
    }
}
