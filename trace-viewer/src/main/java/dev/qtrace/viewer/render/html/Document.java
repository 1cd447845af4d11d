package dev.qtrace.viewer.render.html;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonInclude.Include;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.qtrace.viewer.render.html.data.PageData;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.Wait;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringReader;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/**
 * Fills {@code page.html} with the styles, the libraries, the scripts and the data.
 *
 * <p>The scripts stay ES modules: an import map gives each a {@code data:} address, so no bundler is needed. The data
 * is gzipped JSON in Base64, so no text from a trace ever meets the HTML parser.
 */
final class Document {
    private static final List<String> STYLES =
            List.of("theme", "page", "findings", "pipeline", "steps", "timeline", "queues", "dumps");
    private static final List<String> LIBRARIES = List.of("d3", "dagre");
    private static final String MODULE_PREFIX = "#page/";
    private static final String MAIN_MODULE = MODULE_PREFIX + "main.js";
    private static final Pattern SLOT = Pattern.compile("<!--\\{\\{(\\w+)}}-->");
    private static final Pattern IMPORT = Pattern.compile("from \"(" + MODULE_PREFIX + "[^\"]+)\";");
    private static final ObjectMapper JSON = new ObjectMapper()
            .setDefaultPropertyInclusion(Include.NON_NULL)
            .addMixIn(Totals.class, WithoutZeros.class)
            .addMixIn(Wait.class, WithoutZeros.class)
            .registerModule(new SimpleModule().addSerializer(String.class, new ShortText()));

    private Document() {}

    /** {@code data} is a {@link PageData}, or that of thread dumps. */
    static void write(Record data, OutputStream out) throws IOException {
        Map<String, String> slots = Map.of("styles", styles(), "scripts", scripts(), "data", packed(data));
        String page = SLOT.matcher(resource("page.html"))
                .replaceAll(slot -> Matcher.quoteReplacement(slots.get(slot.group(1))));
        out.write(page.getBytes(UTF_8));
    }

    private static String packed(Record data) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream zipped = new GZIPOutputStream(bytes)) {
            JSON.writeValue(zipped, data);
        }
        return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }

    private static String styles() throws IOException {
        StringBuilder styles = new StringBuilder("<style>\n");
        for (String name : STYLES) {
            styles.append(resource("style/" + name + ".css"));
        }
        return styles.append("</style>").toString();
    }

    private static String scripts() throws IOException {
        StringBuilder scripts = new StringBuilder();
        for (String library : LIBRARIES) {
            String folder = "/META-INF/resources/webjars/" + library + "/" + version(library) + "/";
            scripts.append("<script>\n/*\n%s\n\n%s*/\n%s\n</script>\n"
                    .formatted(
                            library, resource(folder + "LICENSE"), resource(folder + "dist/" + library + ".min.js")));
        }
        Map<String, String> modules = new TreeMap<>();
        addModule(MAIN_MODULE, modules);
        return scripts.append("<script type=\"importmap\">")
                .append(new ObjectMapper().writeValueAsString(Map.of("imports", modules)))
                .append("</script>\n<script type=\"module\">import \"" + MAIN_MODULE + "\";</script>")
                .toString();
    }

    /** Adds a module and all that it imports. {@code sourceURL} names it in the browser's errors. */
    private static void addModule(String name, Map<String, String> modules) throws IOException {
        if (modules.containsKey(name)) {
            return;
        }
        String file = "script/" + name.substring(MODULE_PREFIX.length());
        String source = resource(file) + "//# sourceURL=" + file;
        modules.put(name, "data:text/javascript;base64," + Base64.getEncoder().encodeToString(source.getBytes(UTF_8)));
        for (Matcher imported = IMPORT.matcher(source); imported.find(); ) {
            addModule(imported.group(1), modules);
        }
    }

    /** A WebJar's files lie under its version, which only the pom should have to know. */
    private static String version(String library) throws IOException {
        Properties properties = new Properties();
        properties.load(new StringReader(resource("/META-INF/maven/org.webjars.npm/" + library + "/pom.properties")));
        return String.valueOf(properties.getProperty("version"));
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = Document.class.getResourceAsStream(name)) {
            return new String(
                    Objects.requireNonNull(in, "qtrace.jar lacks " + name).readAllBytes(), UTF_8);
        }
    }

    /** For the most numerous records, most of whose fields are 0 or false. */
    @JsonInclude(Include.NON_DEFAULT)
    private interface WithoutZeros {}

    /** A name in a trace can be megabytes long, or reorder the text around it. */
    private static final class ShortText extends JsonSerializer<String> {
        private static final int LONGEST = 2_000;

        @Override
        public void serialize(String text, JsonGenerator out, SerializerProvider unused) throws IOException {
            out.writeString(SafeText.start(text, LONGEST));
        }
    }
}
