package dev.qtrace.agent.boot;

import java.io.DataInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** The agent's entry points. They never throw: that would stop the JVM from starting. */
public final class Agent {

    /** Kept, so that attaching again uses the same classes. */
    private static @Nullable Method launcher;

    private static @Nullable JarFile ownJar;

    private Agent() {}

    public static void premain(@Nullable String options, Instrumentation instrumentation) {
        start(options, instrumentation, false);
    }

    public static void agentmain(@Nullable String options, Instrumentation instrumentation) {
        start(options, instrumentation, true);
    }

    private static synchronized void start(
            @Nullable String options, Instrumentation instrumentation, boolean attached) {
        try {
            if (launcher == null) {
                JarFile jar = new JarFile(location(), false);
                launcher = new PrivateLoader(jar, null)
                        .loadClass("dev.qtrace.agent.boot.Launcher")
                        .getMethod("launch", String.class, Instrumentation.class, boolean.class, JarFile.class);
                ownJar = jar;
            }
            launcher.invoke(null, read(options), instrumentation, attached, ownJar);
        } catch (Throwable failure) {
            Throwable cause = failure;
            while (cause instanceof InvocationTargetException) {
                cause = cause.getCause();
            }
            System.err.println("qtrace: cannot start, the application runs untraced: " + cause);
        }
    }

    /** {@code @file} stands for the options in that file: an attach and Java 8's variables carry only 1,024 bytes. */
    private static String read(@Nullable String options) throws IOException {
        if (options == null || !options.startsWith("@")) {
            return options == null ? "" : options;
        }
        File file = new File(options.substring(1));
        byte[] text = new byte[(int) file.length()];
        try (DataInputStream content = new DataInputStream(new FileInputStream(file))) {
            content.readFully(text);
        }
        return new String(text, StandardCharsets.UTF_8);
    }

    private static File location() throws URISyntaxException {
        return new File(
                Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
