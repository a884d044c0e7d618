<?php
// Enrol or verify a finger through the service, with PHP 8 and its curl extension:
//     php client.php enrol|verify ID FILE

function call(string $route, string $id, string $file): array
{
    $service = getenv('RIDGEMATCH_URL') ?: 'http://127.0.0.1:8000';
    $request = curl_init("$service/v1/$route");
    curl_setopt_array($request, [
        CURLOPT_HTTPHEADER => ['Authorization: Bearer ' . getenv('RIDGEMATCH_TOKEN')],
        CURLOPT_POSTFIELDS => ['id' => $id, 'prints' => new CURLFile($file)],
        CURLOPT_RETURNTRANSFER => true,
        CURLOPT_TIMEOUT => 60,
    ]);
    $body = curl_exec($request);
    if ($body === false) {
        throw new RuntimeException(curl_error($request));
    }
    $answer = json_decode($body, true, flags: JSON_THROW_ON_ERROR);
    if (curl_getinfo($request, CURLINFO_RESPONSE_CODE) !== 200) {
        throw new RuntimeException("{$answer['code']}: {$answer['error']}");
    }
    return $answer;
}

try {
    $answer = call(...array_slice($argv, 1));
    echo json_encode($answer), "\n";
    // "No match" and "nothing stored" are answers, with the status 200.
    exit(($answer['match'] ?? $answer['stored']) ? 0 : 1);
} catch (Throwable $error) {
    fwrite(STDERR, $error->getMessage() . "\n");
    exit(2);
}
