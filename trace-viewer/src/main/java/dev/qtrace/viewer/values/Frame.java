package dev.qtrace.viewer.values;

import java.util.List;

/** One line of a stack: {@code com.acme.Store.save(Store.java:88)}. */
public record Frame(String className, String methodName, String location) {
    private static final List<String> JDK = List.of("java.", "javax.", "jdk.", "sun.", "com.sun.");

    public static Frame parse(String text) {
        int open = text.indexOf('(');
        String method = open < 0 ? text : text.substring(0, open);
        String location = open < 0 ? "" : text.substring(open + 1, text.length() - (text.endsWith(")") ? 1 : 0));
        int dot = method.lastIndexOf('.');
        return new Frame(method.substring(0, Math.max(0, dot)), method.substring(dot + 1), location);
    }

    /** {@code Store} for {@code com.acme.Store}. */
    public static String simpleName(String className) {
        return className.substring(className.lastIndexOf('.') + 1);
    }

    /** {@code com.acme} for {@code com.acme.Store}. */
    public static String packageOf(String className) {
        return className.substring(0, Math.max(0, className.lastIndexOf('.')));
    }

    /** {@code com.acme.Store.save}. */
    public String method() {
        return className.isEmpty() ? methodName : className + "." + methodName;
    }

    /** {@code Store.save}. */
    public String shortMethod() {
        return simpleName(className) + "." + methodName;
    }

    public String packageName() {
        return packageOf(className);
    }

    /** 0 if unknown. */
    public int line() {
        String digits = location.substring(location.lastIndexOf(':') + 1);
        return !digits.isEmpty() && digits.length() < 9 && digits.chars().allMatch(Character::isDigit)
                ? Integer.parseInt(digits)
                : 0;
    }

    public boolean isJdk() {
        for (String prefix : JDK) {
            if (className.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    public boolean sameMethod(Frame other) {
        return methodName.equals(other.methodName) && className.equals(other.className);
    }

    @Override
    public String toString() {
        return location.isEmpty() ? method() : method() + "(" + location + ")";
    }

    /** Whether it is a program's entry point, which leads to all other code and so says little. */
    public boolean isMain() {
        return methodName.equals("main");
    }

    /** Whether the compiler made this method from a lambda that is written in the method of {@code outer}. */
    public boolean isLambdaOf(Frame outer) {
        return className.equals(outer.className) && methodName.startsWith("lambda$" + outer.methodName + "$");
    }

    /** {@code Store.save(Store.java:88)}. */
    public String brief() {
        return shortMethod() + "(" + location + ")";
    }
}
