-- Non-reserved words serve as names.
CREATE TABLE orders (number INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL, placed DATE, total DECIMAL(9, 2));

insert into orders values (1, 'O''Neil', date '1995-03-01', 1.5e2);

select o.name, sum(o.total * (1 - 0.05)) as "net total"
from orders o left outer join customers c on o.name = c.name
where placed < date '1996-01-01' - interval '3' month
  and not exists (select * from refunds where refunds.number = o.number)
group by o.name having count(*) between 1 and 9
order by 2 desc;
