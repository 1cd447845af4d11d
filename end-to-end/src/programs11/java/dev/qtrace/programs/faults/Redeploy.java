package dev.qtrace.programs.faults;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;

/** {@code CLASSES DEPLOYMENTS}: deploys a web application again and again, and waits for its loaders to be collected. */
public final class Redeploy {
    private static final String PACKAGE = "dev/qtrace/programs/faults/webapp";
    private static final List<Object> KEPT = new ArrayList<>();

    private Redeploy() {}

    public static void main(String[] arguments) throws Exception {
        Path application = unpack(Path.of(arguments[0]));
        Tomcat tomcat = new Tomcat();
        tomcat.setSilent(true);
        tomcat.setBaseDir("tomcat");
        tomcat.setPort(0);
        tomcat.getConnector().setProperty("address", "127.0.0.1");
        tomcat.getHost().setAutoDeploy(false);
        tomcat.start();
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        for (int deployment = Integer.parseInt(arguments[1]); deployment > 0; deployment--) {
            loaders.add(deployOnce(tomcat, application));
        }
        while (loaders.stream().anyMatch(loader -> loader.get() != null)) {
            System.gc();
            Thread.sleep(200);
        }
        System.out.println(loaders.size() + " loaders collected, " + KEPT.size() + " queues kept");
        tomcat.stop();
        tomcat.destroy();
    }

    private static Path unpack(Path classes) throws IOException {
        Path application = Path.of("orders").toAbsolutePath();
        Path target =
                Files.createDirectories(application.resolve("WEB-INF/classes").resolve(PACKAGE));
        try (Stream<Path> files = Files.list(classes.resolve(PACKAGE))) {
            for (Path file : files.toArray(Path[]::new)) {
                Files.copy(file, target.resolve(file.getFileName()));
            }
        }
        return application;
    }

    private static WeakReference<ClassLoader> deployOnce(Tomcat tomcat, Path application) throws IOException {
        Context context = tomcat.addContext("/orders", application.toString());
        Tomcat.addServlet(context, "orders", PACKAGE.replace('/', '.') + ".OrdersServlet")
                .addMapping("/");
        URI address = URI.create("http://127.0.0.1:" + tomcat.getConnector().getLocalPort() + "/orders/");
        try (InputStream body = address.toURL().openStream()) {
            System.out.println(new String(body.readAllBytes(), StandardCharsets.UTF_8));
        }
        KEPT.add(context.getServletContext().getAttribute("kept"));
        ClassLoader loader = context.getLoader().getClassLoader();
        tomcat.getHost().removeChild(context);
        return new WeakReference<>(loader);
    }
}
