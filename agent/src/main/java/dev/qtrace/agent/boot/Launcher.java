package dev.qtrace.agent.boot;

import java.lang.instrument.Instrumentation;
import java.lang.ref.WeakReference;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** The first class in the lasting loader. It must not name a probe: those are not defined until it has run. */
public final class Launcher {
    private static @Nullable BootClasses bootClasses;

    /**
     * A running trace keeps this loader alive. Afterwards the collector can unload the recorder, with its
     * compiled code and profiles. Until it does, a new trace uses it again, so there is never more than one copy.
     */
    private static WeakReference<@Nullable ClassLoader> traceLoader = new WeakReference<>(null);

    private Launcher() {}

    public static void launch(String options, Instrumentation instrumentation, boolean attached, JarFile jar)
            throws ReflectiveOperationException {
        if (bootClasses == null) {
            BootClasses defining = new BootClasses(instrumentation);
            defining.defineProbes(jar);
            bootClasses = defining;
        }
        ClassLoader known = traceLoader.get();
        ClassLoader loader = known != null ? known : new PrivateLoader(jar, Launcher.class.getClassLoader());
        Class<?> session = loader.loadClass("dev.qtrace.agent.session.Session");
        if (known == null) {
            bootClasses.openInternalsTo(session);
            traceLoader = new WeakReference<>(loader);
        }
        session.getMethod("begin", String.class, Instrumentation.class, boolean.class, JarFile.class)
                .invoke(null, options, instrumentation, attached, jar);
    }
}
