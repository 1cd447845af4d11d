package dev.qtrace.viewer.cli.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.cli.Main;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** The build rewrites the classes in {@code qtrace.jar}, while the module's other tests run them as javac wrote them. */
class PrelinkedJarIT {
    private static final File JAR = new File("target/qtrace.jar");

    @Test
    void everyRewrittenClassPassesTheVerifier() throws IOException, ClassNotFoundException {
        try (ZipFile jar = new ZipFile(JAR);
                ViewerLoader loader = new ViewerLoader(JAR)) {
            List<String> names = jar.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> name.matches("qtrace-viewer/dev/.*\\.classdata"))
                    .map(name ->
                            name.replaceAll("^qtrace-viewer/|\\.classdata$", "").replace('/', '.'))
                    .toList();

            assertThat(names).anyMatch(name -> name.contains("$$Lambda"));
            for (String name : names) {
                // A class is verified before its fields can be listed.
                assertThat(loader.loadClass(name).getDeclaredFields()).isNotNull();
            }
        }
    }

    @Test
    void theRewrittenClassesReportAsTheOriginalsDo() throws IOException, ReflectiveOperationException {
        try (Stream<Path> files = Files.list(Path.of("../corpus/traces/samples/start"));
                ViewerLoader loader = new ViewerLoader(JAR)) {
            List<Path> traces = files.toList();

            assertThat(traces).isNotEmpty();
            for (Path trace : traces) {
                String[] command = {"report", "--all", "--explain", trace.toString()};
                assertThat(run(loader, command)).isEqualTo(run(Main.class.getClassLoader(), command));
            }
        }
    }

    private static String run(ClassLoader loader, String[] command) throws ReflectiveOperationException {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text);
        Class<?> terminal = loader.loadClass(Terminal.class.getName());
        Object plain = terminal.getMethod("plain", PrintWriter.class, PrintWriter.class)
                .invoke(null, out, out);
        Object status = loader.loadClass(Main.class.getName())
                .getMethod("execute", terminal, String[].class)
                .invoke(null, plain, command);
        assertThat(status).as(text.toString()).isEqualTo(0);
        return text.toString();
    }
}
