mod sat;
