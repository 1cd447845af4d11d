package dev.qtrace.viewer.cli.os;

import java.nio.charset.Charset;
import java.util.Optional;
import java.util.stream.Stream;

/** Java decodes arguments and paths by the locale, and what the locale has no character for is lost before {@code main}. */
public final class Encoding {
    private static final char REPLACEMENT = '\uFFFD';

    private Encoding() {}

    /** Why going on would open the wrong file, or give a command the wrong argument. */
    public static Optional<String> complaint(String... arguments) {
        String locale = System.getProperty("sun.jnu.encoding", "UTF-8");
        Optional<String> lost = Stream.concat(Stream.of(arguments), Stream.of(System.getProperty("user.dir")))
                .filter(Encoding::isGarbled)
                .findFirst();
        return lost.map(text -> "'" + text + "' is not in the locale's encoding, " + locale + "; "
                + (locale.equals("UTF-8") ? "set LC_ALL to a locale that has it" : "set LC_ALL=C.UTF-8"));
    }

    public static boolean isGarbled(String text) {
        return text.indexOf(REPLACEMENT) >= 0;
    }

    /** Java 17 encodes a command's arguments by {@code file.encoding}, which need not be what it decoded them by. */
    public static boolean survivesExec(String argument) {
        String locale = System.getProperty("sun.jnu.encoding", "UTF-8");
        return Runtime.version().feature() > 17
                || System.getProperty("os.name").startsWith("Windows")
                || !Charset.isSupported(locale)
                || Charset.forName(locale)
                        .encode(argument)
                        .equals(Charset.defaultCharset().encode(argument));
    }
}
