package dev.qtrace.programs.blockers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** Threads that block on sockets: to the test's silent server, whose port is the first argument, and to this JVM's own. */
public final class Sockets {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private Sockets() {}

    public static void main(String[] args) throws Exception {
        int outside = Integer.parseInt(args[0]);
        Stage stage = new Stage(Boolean.parseBoolean(args[1]));
        ServerSocket own = new ServerSocket(0, 8, LOOPBACK);
        stage.start("reader", () -> read(new Socket(LOOPBACK, outside), 0));
        stage.start("timed", () -> read(new Socket(LOOPBACK, outside), 3_600_000));
        stage.start("writer", () -> {
            try (SocketChannel channel = SocketChannel.open(new InetSocketAddress(LOOPBACK, outside))) {
                while (true) {
                    channel.write(ByteBuffer.allocate(1 << 20));
                }
            }
        });
        stage.start("caller", () -> read(new Socket(LOOPBACK, own.getLocalPort()), 0));
        Socket accepted = own.accept();
        stage.start("handler", () -> read(accepted, 0));
        stage.start("acceptor", own::accept);
        System.out.println("ready port=" + own.getLocalPort());
        stage.awaitCue();
    }

    private static void read(Socket socket, int timeoutMillis) throws IOException {
        socket.setSoTimeout(timeoutMillis);
        System.out.println(socket.getInputStream().read());
    }
}
