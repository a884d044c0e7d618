// Enrol or verify a finger through the service, with Java 17 or later:
//     java Client.java enrol|verify ID FILE
// The JDK has no JSON library. In an application, write and read the bodies with your own.
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

public class Client {
    static final String SERVICE =
            System.getenv().getOrDefault("RIDGEMATCH_URL", "http://127.0.0.1:8000");
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    // Inside a JSON string a quote is escaped, so no id or warning can look like this.
    static final Pattern SUCCESS = Pattern.compile("[{ ]\"(match\": true|stored\": [1-9])");

    static String call(String route, String id, byte[] print) throws Exception {
        String escaped = id.chars().mapToObj("\\u%04x"::formatted).collect(Collectors.joining());
        String body = "{\"id\": \"%s\", \"prints\": [\"%s\"]}"
                .formatted(escaped, Base64.getEncoder().encodeToString(print));
        HttpRequest request = HttpRequest.newBuilder(URI.create(SERVICE + "/v1/" + route))
                .header("Authorization", "Bearer " + System.getenv("RIDGEMATCH_TOKEN"))
                .header("Content-Type", "application/json")
                .timeout(Duration.ofSeconds(60))
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() != 200) {
            throw new IOException(response.body());
        }
        return response.body();
    }

    public static void main(String[] arguments) {
        try {
            String answer = call(arguments[0], arguments[1], Files.readAllBytes(Path.of(arguments[2])));
            System.out.println(answer);
            // "No match" and "nothing stored" are answers, with the status 200.
            System.exit(SUCCESS.matcher(answer).find() ? 0 : 1);
        } catch (Exception error) {
            System.err.println(error);
            System.exit(2);
        }
    }
}
