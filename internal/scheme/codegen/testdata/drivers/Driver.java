// Runs the jobs of jobs.txt, which outside_test.go describes.
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.*;
import java.nio.file.*;
import java.time.Instant;
import java.util.*;
import java.util.stream.*;

public class Driver {
    static Map<String, String> table(String data) {
        String[] texts = data.split("\0", -1);
        Map<String, String> table = new LinkedHashMap<>();
        for (int i = 0; i + 1 < texts.length; i += 2) {
            table.put(texts[i], texts[i + 1]);
        }
        return table;
    }

    static Object part(Object record, String name) throws Exception {
        return record.getClass().getMethod(name).invoke(record);
    }

    static List<Object> run(String[] job, byte[] bytes) throws Exception {
        boolean verifier = Files.readString(Path.of(job[1], "Program.java")).contains("class Verifier");
        String program = job[1] + (verifier ? ".Verifier" : ".Request");
        Class<?> type = Class.forName(program + "$Credentials");
        Object credentials = type.getConstructors()[0].newInstance(Stream.of(type.getRecordComponents())
            .map(c -> table(job[7]).getOrDefault(c.getName().toLowerCase().replaceAll("value$", ""), "")).toArray());
        Object body = job[9].isEmpty() ? job[6] : bytes;
        Method function = Stream.of(Class.forName(program).getMethods())
            .filter(method -> method.getName().equals(job[0].equals("open") ? "openBody" : job[0]))
            .max(Comparator.comparing(Method::getParameterCount)).orElseThrow();
        function.setAccessible(true);
        if (job[0].equals("open")) {
            return List.of("", function.invoke(null, body, credentials), "");
        }
        Object request = Class.forName(program + "$Message").getConstructors()[0].newInstance(job[4], job[5], table(job[8]), body);
        List<Object> offered = List.of(request, credentials, Instant.ofEpochMilli(Long.parseLong(job[2])), job[3]);
        Object signed = function.invoke(null, Stream.of(function.getParameterTypes())
            .map(wanted -> offered.stream().filter(wanted::isInstance).findFirst().orElseThrow()).toArray());
        if (signed == null) {
            return List.of("", "", "");
        }
        var lines = new StringBuilder();
        ((Map<?, ?>) part(signed, "headers")).forEach((name, value) -> lines.append(name + "\0" + value + "\0"));
        return List.of(part(signed, "url"), part(signed, "body"), lines);
    }

    static String hex(Object value) {
        return HexFormat.of().formatHex(value instanceof byte[] bytes ? bytes : value.toString().getBytes(UTF_8));
    }

    public static void main(String[] args) throws Exception {
        for (String line : Files.readAllLines(Path.of("jobs.txt"))) {
            List<byte[]> fields = Stream.of(line.split(" ", -1)).map(HexFormat.of()::parseHex).toList();
            try {
                String[] job = fields.stream().map(field -> new String(field, UTF_8)).toArray(String[]::new);
                System.out.println("ok " + run(job, fields.get(6)).stream().map(Driver::hex).collect(Collectors.joining(" ")));
            } catch (InvocationTargetException e) {
                System.out.println("error " + hex(e.getCause()));
            }
        }
    }
}
