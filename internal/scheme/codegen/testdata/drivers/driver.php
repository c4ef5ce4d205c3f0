<?php
// Runs the jobs of jobs.txt, which outside_test.go describes.
require 'phpseclib3/autoload.php';
set_error_handler(fn ($level, $message) => throw new Error($message), E_ALL & ~E_DEPRECATED);

function table(string $data): array
{
    return array_column(array_chunk(array_slice(explode("\0", $data), 0, -1), 2), 1, 0);
}

function run($op, $program, $millis, $nonce, $method, $url, $body, $given, $headers): array
{
    require_once "$program/program.php";
    $values = [];
    foreach ((new ReflectionMethod("$program\\Credentials", '__construct'))->getParameters() as $parameter) {
        $values[$parameter->name] = table($given)[preg_replace('/value$/', '', strtolower($parameter->name))] ?? '';
    }
    $credentials = new ("$program\\Credentials")(...$values);
    if ($op === 'open') {
        return ['', ("$program\\openBody")($body, $credentials), ''];
    }
    $extra = ['now' => new DateTimeImmutable(sprintf('@%d.%03d', intdiv($millis, 1000), $millis % 1000)), 'nonce' => $nonce ?: null];
    $extra = array_intersect_key($extra, array_column((new ReflectionFunction("$program\\$op"))->getParameters(), null, 'name'));
    $signed = ("$program\\$op")(new ("$program\\Request")($method, $url, table($headers), $body), $credentials, ...$extra);
    $lines = '';
    foreach ($signed?->headers ?? [] as $name => $value) {
        $lines .= "$name\0$value\0";
    }
    return [$signed?->url ?? '', $signed?->body ?? '', $lines];
}

foreach (file('jobs.txt', FILE_IGNORE_NEW_LINES) as $line) {
    try {
        echo 'ok ' . implode(' ', array_map('bin2hex', run(...array_map('hex2bin', explode(' ', $line))))) . "\n";
    } catch (Throwable $error) {
        echo $error instanceof Exception ? 'error ' : 'crash ', bin2hex($error->getMessage()), "\n";
    }
}
