package dev.qtrace.benchmarks.workloads;

import static java.nio.charset.StandardCharsets.US_ASCII;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;

/** Embedded Tomcat, and clients that do as little as they can so that the server's cost is what shows. */
final class WebServer {
    static final byte[] REQUEST = "GET /hello HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(US_ASCII);
    private static final char LAST_BYTE = '$';
    private static final byte[] BODY = ("hello ".repeat(40) + LAST_BYTE).getBytes(US_ASCII);

    private WebServer() {}

    /** Returns its port. */
    static int listen(HttpServlet servlet) throws LifecycleException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        Tomcat tomcat = new Tomcat();
        tomcat.setSilent(true);
        tomcat.setBaseDir(Path.of("tomcat").toAbsolutePath().toString());
        tomcat.setPort(0);
        Connector connector = tomcat.getConnector();
        connector.setProperty("address", loopback.getHostAddress());
        connector.setProperty("maxKeepAliveRequests", "-1");
        connector.setProperty("keepAliveTimeout", "-1");
        Tomcat.addServlet(tomcat.addContext("", null), "hello", servlet).addMapping("/hello");
        tomcat.start();
        return connector.getLocalPort();
    }

    static void start(Workers workers, int connections) throws IOException, LifecycleException {
        int port = listen(new Hello());
        for (int index = 1; index <= connections; index++) {
            Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(30_000);
            byte[] buffer = new byte[4096];
            workers.repeat("client-" + index, () -> request(socket, buffer));
        }
    }

    private static int request(Socket socket, byte[] buffer) throws IOException {
        socket.getOutputStream().write(REQUEST);
        int length;
        do {
            length = socket.getInputStream().read(buffer);
            if (length < 0) {
                throw new EOFException("Tomcat closed the connection");
            }
        } while (buffer[length - 1] != LAST_BYTE);
        return 1;
    }

    private static final class Hello extends HttpServlet {
        private static final long serialVersionUID = 1;

        @Override
        protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
            response.setContentType("text/plain");
            response.setContentLength(BODY.length);
            response.getOutputStream().write(BODY);
        }
    }
}
