package dev.qtrace.viewer.render.terminal;

import java.io.PrintWriter;

/** An indented statement under a heading. */
public final class Paragraph {
    private static final int WIDTH = 110;
    private static final String INDENT = "  ";

    private Paragraph() {}

    /** Makes the text safe and wraps it at spaces. The lines after the first hang, so that each statement stands out. */
    public static void print(String text, PrintWriter out) {
        String rest = SafeText.of(text);
        String indent = INDENT;
        while (indent.length() + rest.length() > WIDTH) {
            int cut = rest.lastIndexOf(' ', WIDTH - indent.length());
            cut = cut > 0 ? cut : rest.indexOf(' ', 1);
            if (cut < 0) {
                break;
            }
            out.println(indent + rest.substring(0, cut));
            rest = rest.substring(cut + 1);
            indent = INDENT + INDENT;
        }
        out.println(indent + rest);
    }
}
