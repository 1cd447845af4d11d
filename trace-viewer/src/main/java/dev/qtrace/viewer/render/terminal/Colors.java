package dev.qtrace.viewer.render.terminal;

/** Colour and weight for terminal text. Every method makes its text safe first, so calls do not nest. */
public enum Colors {
    ON,
    OFF;

    public String bold(String text) {
        return paint("1", text);
    }

    public String dim(String text) {
        return paint("2", text);
    }

    public String red(String text) {
        return paint("1;31", text);
    }

    public String yellow(String text) {
        return paint("1;33", text);
    }

    public String green(String text) {
        return paint("32", text);
    }

    public String cyan(String text) {
        return paint("36", text);
    }

    private String paint(String code, String text) {
        return this == ON ? "\033[" + code + "m" + SafeText.of(text) + "\033[0m" : SafeText.of(text);
    }
}
