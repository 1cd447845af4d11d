package dev.qtrace.agent.boot;

import java.io.File;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URISyntaxException;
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
                launcher = new PrivateLoader(jar)
                        .loadClass("dev.qtrace.agent.boot.Launcher")
                        .getMethod("launch", String.class, Instrumentation.class, boolean.class, JarFile.class);
                ownJar = jar;
            }
            launcher.invoke(null, options == null ? "" : options, instrumentation, attached, ownJar);
        } catch (Throwable failure) {
            Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
            System.err.println("qtrace: cannot start, the application runs untraced: " + cause);
        }
    }

    private static File location() throws URISyntaxException {
        return new File(
                Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
