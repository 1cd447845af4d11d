package dev.qtrace.viewer.cli.boot;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.URISyntaxException;

/** The main class of {@code qtrace.jar}. */
public final class Start {
    private static final double CLASS_VERSION_OF_JAVA_17 = 61;
    private static final int BAD_INPUT = 2;

    private Start() {}

    public static void main(String[] arguments) throws IOException, ReflectiveOperationException, URISyntaxException {
        if (Double.parseDouble(System.getProperty("java.class.version")) < CLASS_VERSION_OF_JAVA_17) {
            String refusal = "qtrace: the command needs Java 17 or later, and this is "
                    + System.getProperty("java.version") + "; the JVM that it traces can be as old as Java 8"
                    + System.lineSeparator();
            new FileOutputStream(FileDescriptor.err).write(refusal.getBytes(UTF_8));
            System.exit(BAD_INPUT);
        }
        // From Java 18 on, each method or constructor that is called by reflection would else cost a generated class.
        System.setProperty("jdk.reflect.useNativeAccessorOnly", "true");
        // picocli would load these classes for converters that no option needs.
        System.setProperty("picocli.converters.excludes", "java.(sql|time).*");
        ClassLoader viewer = new ViewerLoader(new File(
                Start.class.getProtectionDomain().getCodeSource().getLocation().toURI()));
        Thread.currentThread().setContextClassLoader(viewer);
        viewer.loadClass("dev.qtrace.viewer.cli.Main")
                .getMethod("main", String[].class)
                .invoke(null, (Object) arguments);
    }
}
